# Limits on communities, which hold for every criterion.
#
# A load is a whole number, so sums are exact: a size, plus PIN if the node is pinned. Nodes pinned
# together are one node by now, so a community may hold one pin at most.

from libc.stdint cimport int32_t, uint64_t

from data.state cimport State
from machine.arena cimport take


cdef enum:
    PIN_BIT = 60


cdef inline uint64_t size_in(uint64_t load) noexcept nogil:
    return load & (((<uint64_t>1) << PIN_BIT) - 1)


cdef inline bint pins_clash(uint64_t load) noexcept nogil:
    return load >> PIN_BIT > 1


cdef inline int sum_loads(State* state) except -1 nogil:
    cdef int32_t node
    state.loads = <uint64_t*>take(&state.work.scratch, state.rows.n, sizeof(uint64_t), True)
    for node in range(state.rows.n):
        state.loads[state.labels[node]] += state.rows.loads[node]
    return 0


cdef inline bint may_join(const State* state, int32_t node, int32_t community) noexcept nogil:
    if state.loads == NULL:
        return True
    cdef uint64_t load = state.loads[community] + state.rows.loads[node]
    return (size_in(load) <= state.limits.largest) & (not pins_clash(load))


cdef inline bint may_leave(const State* state, int32_t node) noexcept nogil:
    cdef int32_t own = state.labels[node]
    if state.count <= state.limits.fewest and state.population[own] == 1:
        return False
    if state.loads == NULL or state.population[own] == 1:
        return True
    return size_in(state.loads[own] - state.rows.loads[node]) >= state.limits.smallest


cdef inline bint may_be_alone(const State* state, int32_t node) noexcept nogil:
    if state.count >= state.limits.most or state.population[state.labels[node]] == 1:
        return False
    return state.loads == NULL or size_in(state.rows.loads[node]) >= state.limits.smallest
