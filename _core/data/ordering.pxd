# The order in which a level's nodes are visited.

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memset

from machine.chance cimport permute
from data.rows cimport Rows, row_length


cdef enum:
    RUN = 16
    WINDOW = 256
    LONGEST = 32


cdef inline void visiting_order(int32_t* order, int32_t n, uint64_t* stream) noexcept nogil:
    """A random order of the nodes; of runs of ids, if they are too many for the cache."""
    cdef int32_t runs = n // RUN, run, first, i
    if n <= 20000:
        permute(order, n, stream)
        return
    permute(order, runs, stream)
    for run in range(runs - 1, -1, -1):
        first = RUN * order[run]
        for i in range(RUN):
            order[RUN * run + i] = first + i
    for i in range(RUN * runs, n):
        order[i] = i


cdef inline void group_by_length(int32_t* order, const Rows* rows) noexcept nogil:
    """Sort each stretch of `order` by row length, so that the processor can tell where rows end."""
    cdef int32_t nodes[WINDOW]
    cdef uint8_t lengths[WINDOW]
    cdef int32_t place[LONGEST + 2]
    cdef int64_t window, first, size, k
    for window in range(rows.n // WINDOW + 1):
        first = window * WINDOW
        size = min(<int64_t>WINDOW, rows.n - first)
        memset(place, 0, sizeof(place))
        for k in range(size):
            nodes[k] = order[first + k]
            lengths[k] = min(row_length(rows, nodes[k]), LONGEST)
            place[lengths[k] + 1] += 1
        for k in range(LONGEST):
            place[k + 1] += place[k]
        for k in range(size):
            order[first + place[lengths[k]]] = nodes[k]
            place[lengths[k]] += 1
