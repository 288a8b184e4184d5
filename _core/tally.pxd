# Sums a node's edges by the community at their other end: the innermost loop of every phase.

from libc.stdint cimport int32_t, int64_t, uint32_t

from machine cimport select
from rows cimport Rows, entry_value, is_counted


cdef struct Tally:
    int32_t size
    int32_t* communities  # in the order met; the first is the one the tally was opened with
    double* links
    uint32_t* marks       # by community, 0 between tallies: a count, or a position plus one
    int32_t* shortlist    # room for the caller
    double* gains
    char own_cache_line[64]


cdef inline void open_tally(Tally* tally, int32_t community) noexcept nogil:
    tally.size = 1
    tally.communities[0] = community
    tally.links[0] = 0
    tally.marks[community] = 1


cdef inline void add_row(
    Tally* tally, const Rows* rows, int32_t node, const int32_t* labels
) noexcept nogil:
    # Whether a community is new is a coin toss, so neither loop branches on it.
    cdef int32_t* communities = tally.communities
    cdef uint32_t* marks = tally.marks
    cdef double* links = tally.links
    cdef const int32_t* neighbours = rows.neighbours
    cdef const uint32_t* counts = rows.counts
    cdef int64_t entry, size = tally.size
    cdef int32_t community
    cdef uint32_t mark
    if is_counted(rows):
        for entry in range(rows.start[node], rows.stop[node]):
            if neighbours[entry] != node:
                community = labels[neighbours[entry]]
                mark = marks[community]
                marks[community] = mark + (1 if counts == NULL else counts[entry])
                communities[size] = community
                size += mark == 0
    else:
        for entry in range(rows.start[node], rows.stop[node]):
            if neighbours[entry] != node:
                community = labels[neighbours[entry]]
                mark = marks[community]
                communities[size] = community
                links[size] = 0
                size += mark == 0
                mark = <uint32_t>select(mark == 0, size, mark)
                marks[community] = mark
                links[mark - 1] += entry_value(rows, node, entry)
    tally.size = <int32_t>size


cdef inline void close_tally(Tally* tally, const Rows* rows) noexcept nogil:
    cdef int32_t* communities = tally.communities
    cdef uint32_t* marks = tally.marks
    cdef int32_t k
    if is_counted(rows):
        marks[communities[0]] -= 1
        for k in range(tally.size):
            tally.links[k] = marks[communities[k]]
            marks[communities[k]] = 0
    else:
        for k in range(tally.size):
            marks[communities[k]] = 0


cdef inline void tally_node(
    Tally* tally, const Rows* rows, int32_t node, const int32_t* labels
) noexcept nogil:
    """Tally one node's edges, with its own community first."""
    open_tally(tally, labels[node])
    add_row(tally, rows, node, labels)
    close_tally(tally, rows)
