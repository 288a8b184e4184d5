# Incremental criteria: the method's operations, answered by a Python object.

from libc.stdint cimport int32_t

from data.state cimport Probe, State


cdef inline double gain(
    const State* state, int32_t node, int32_t community, double links
) except? -1 nogil:
    with gil:
        return (<object>state.objective.data).gain(node, community, links)


cdef inline int remove(
    const State* state, int32_t node, int32_t community, double links
) except -1 nogil:
    with gil:
        (<object>state.objective.data).remove(node, community, links)
    return 0


cdef inline int insert(
    const State* state, int32_t node, int32_t community, double links
) except -1 nogil:
    with gil:
        (<object>state.objective.data).insert(node, community, links)
    return 0


cdef inline int lift(const State* state, Probe* probe, int32_t own, double links) except -1 nogil:
    remove(state, probe.node, own, links)
    probe.stay = probe.alone = gain(state, probe.node, own, links)
    if state.population[own] > 1:
        probe.alone = gain(state, probe.node, state.vacant[state.rows.n - state.count - 1], 0)
    probe.noise = abs(probe.stay)
    return 0
