"""Builds and inspects CSR arrays."""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport isfinite
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.stdlib cimport qsort

from machine.chance cimport mix
from machine.system cimport bits_of, prefetch
from machine.pulse cimport Pulse, beat

import numpy as np

include "containers.pxi"


cdef struct Table:
    int64_t* cursor   # where each row's next entry goes
    int32_t* ids
    double* weights   # NULL if unweighted


cdef inline void append(Table table, int32_t row, int32_t entry, double weight) noexcept nogil:
    table.ids[table.cursor[row]] = entry
    if table.weights != NULL:
        table.weights[table.cursor[row]] = weight
    table.cursor[row] += 1


cdef int ascending(const void* a, const void* b) noexcept nogil:
    return ((<double*>a)[0] > (<double*>b)[0]) - ((<double*>a)[0] < (<double*>b)[0])


cdef int map_pages(Table table, int64_t length, Pulse* pulse) except -1 nogil:
    """Touch fresh memory in order: scattered writes would fault it all in between two beats."""
    cdef int64_t page
    for page in range((length + 511) // 512):
        table.ids[512 * page] = 0
        if table.weights != NULL:
            table.weights[512 * page] = 0
        beat(pulse, 512)
    return 0


cdef int transpose(
    int32_t n, const int64_t* start, const int64_t* stop, Table source, Table target,
    bint diagonal, Pulse* pulse,
) except -1 nogil:
    """Append each entry (i, j) to row j. Rows are read in order, so the result is sorted."""
    cdef int32_t row
    cdef int64_t entry
    for row in range(n):
        for entry in range(start[row], stop[row]):
            if diagonal or source.ids[entry] != row:
                append(
                    target, source.ids[entry], row,
                    1 if source.weights == NULL else source.weights[entry],
                )
        beat(pulse, stop[row] - start[row] + 1)
    return 0


def assemble(
    int32_t n, const int32_t[::1] source, const int32_t[::1] target, const double[::1] weights,
    bint directed,
):
    """CSR arrays with sorted rows for edges whose ends are below `n`; repeats stay apart.

    Sorting is by transposing, in linear time. An undirected graph needs no spare memory for
    it: the halves of its rows below and above the diagonal take turns.
    """
    cdef int64_t edge, m = source.shape[0]
    cdef int32_t u, v, previous = 0
    cdef bint come_sorted = True
    cdef Pulse pulse = Pulse(0, 0, False)
    if target.shape[0] != m or (weights is not None and weights.shape[0] != m):
        raise ValueError("source, target and weights must be equally long")
    cdef int64_t[::1] above = np.zeros(n, np.int64), below = np.zeros(n, np.int64)
    with nogil:
        for edge in range(m):
            u, v = source[edge], target[edge]
            if <uint32_t>u >= <uint32_t>n or <uint32_t>v >= <uint32_t>n:
                with gil:
                    raise ValueError(f"edge ({u}, {v}) has an end outside 0 to {n - 1}")
            above[u if directed else min(u, v)] += directed or u != v
            below[v if directed else max(u, v)] += 1
            come_sorted &= min(u, v) >= previous
            previous = min(u, v)
            beat(&pulse, 1)
    indptr = np.zeros(n + <int64_t>1, np.int64)
    np.cumsum(above.base if directed else above.base + below.base, out=indptr[1:])
    cdef int32_t[::1] ids = np.empty(indptr[n], np.int32), spare_ids = ids
    cdef double[::1] values = None if weights is None else np.empty(indptr[n]), spare = values
    cdef int64_t[::1] low = indptr[:n], high = indptr[:n] + below.base
    if directed:
        spare_ids = np.empty(m, np.int32)
        spare = None if weights is None else np.empty(m)
        low, high = np.cumsum(below.base) - below.base, indptr[:n]
    above[:], below[:] = high, low
    cdef Table lower = Table(&below[0], &spare_ids[0], NULL)
    cdef Table upper = Table(&above[0], &ids[0], NULL)
    if weights is not None:
        lower.weights, upper.weights = &spare[0], &values[0]
    with nogil:
        map_pages(upper, ids.shape[0], &pulse)
        map_pages(lower, m if directed else 0, &pulse)
        for edge in range(m):
            if edge + 16 < m:
                prefetch(lower.cursor + max(source[edge + 16], target[edge + 16]))
            u, v = source[edge], target[edge]
            if not directed:
                u, v = min(u, v), max(u, v)
            append(lower, v, u, 1 if lower.weights == NULL else weights[edge])
            beat(&pulse, 1)
        transpose(n, &low[0], lower.cursor, lower, upper, directed, &pulse)
        if not (directed or come_sorted):
            park_loops(n, &low[0], lower, &pulse)
            transpose(n, &high[0], upper.cursor, upper, lower, True, &pulse)
    return indptr, ids.base, None if values is None else values.base


cdef int park_loops(int32_t n, const int64_t* start, Table table, Pulse* pulse) except -1 nogil:
    """Move self-loops to the end of each row's lower half, and rewind its cursor."""
    cdef int32_t row
    cdef int64_t entry, end
    for row in range(n):
        end = table.cursor[row]
        for entry in range(end - 1, start[row] - 1, -1):
            if table.ids[entry] == row:
                end -= 1
                table.ids[end] = row
                if table.weights != NULL:
                    table.weights[end] = table.weights[entry]
        beat(pulse, table.cursor[row] - start[row] + 1)
        table.cursor[row] = start[row]
    return 0


def merge_repeats(int64_t[::1] indptr, int32_t[::1] indices, double[::1] weights, bint keep_zeros):
    """In sorted rows, add up repeats in place, and return the entries left.

    Repeats are added in ascending order, so that the order of the edges cannot matter.
    """
    cdef int64_t row, entry = 0, end, kept = 0
    cdef double total
    cdef Pulse pulse = Pulse(0, 0, False)
    with nogil:
        for row in range(indptr.shape[0] - 1):
            beat(&pulse, indptr[row + 1] - entry + 1)
            while entry < indptr[row + 1]:
                end = entry + 1
                while end < indptr[row + 1] and indices[end] == indices[entry]:
                    end += 1
                if end - entry > 2:
                    qsort(&weights[entry], end - entry, sizeof(double), ascending)
                indices[kept] = indices[entry]
                total = 0
                while entry < end:
                    total += weights[entry]
                    entry += 1
                weights[kept] = total
                kept += keep_zeros or total != 0
            indptr[row + 1] = kept
    return kept


def inspect(
    const int64_t[::1] indptr, const int32_t[::1] indices, const double[::1] weights, bint mirror
):
    """Whether rows strictly ascend and, if `mirror`, whether the matrix equals its transpose.

    The offsets must have been checked. Symmetry is judged by a 64-bit hash of each triangle,
    in one streaming pass.
    """
    cdef int64_t row, entry, column, previous
    cdef uint64_t balance = 0, key
    cdef bint ascends = True
    cdef Pulse pulse = Pulse(0, 0, False)
    with nogil:
        for row in range(indptr.shape[0] - 1):
            previous = -1
            for entry in range(indptr[row], indptr[row + 1]):
                column = indices[entry]
                ascends &= column > previous
                previous = column
                if mirror:
                    key = mix(<uint64_t>min(row, column) << 32 | <uint64_t>max(row, column))
                    if weights is not None:
                        key = mix(key + <uint64_t>bits_of(weights[entry] + 0.0))
                    balance += key * <uint64_t>((column > row) - (column < row))
            beat(&pulse, indptr[row + 1] - indptr[row] + 1)
    return ascends, balance == 0


def row_sums(const int64_t[::1] indptr, const int32_t[::1] indices, const double[::1] weights):
    """Each row's sum, and its entry on the diagonal."""
    cdef int64_t row, entry, n = indptr.shape[0] - 1
    cdef double[::1] sums = np.empty(n), diagonal = np.zeros(n)
    cdef double total
    cdef Pulse pulse = Pulse(0, 0, False)
    with nogil:
        for row in range(n):
            total = 0
            for entry in range(indptr[row], indptr[row + 1]):
                total += 1 if weights is None else weights[entry]
                if indices[entry] == row:
                    diagonal[row] = 1 if weights is None else weights[entry]
            sums[row] = total
            beat(&pulse, indptr[row + 1] - indptr[row] + 1)
    return sums.base, diagonal.base


def fingerprint(const uint32_t[::1] words):
    """A checksum that any one changed word changes. Squares keep regular edits from cancelling."""
    cdef uint64_t total = 0
    cdef uint32_t key = 0, keyed
    cdef int64_t i
    with nogil:
        for i in range(words.shape[0]):
            key += 0x9E3779B1U
            keyed = words[i] + key
            total += <uint64_t>keyed * keyed
    return total
