# Separable criteria: a community is worth some function of its own totals.
# Its record is that worth, its inner value and its masses.

from libc.math cimport fabs, isfinite
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from machine.system cimport fetch_add, unlikely
from data.state cimport (
    MAX_WIDTH,
    RATIO,
    THREE_TOTALS,
    ArrayFormula,
    Family,
    Formula,
    Objective,
    Probe,
    State,
    ThreeNumberFormula,
    totals_of,
)


cdef inline int64_t width_of(Family family, const Objective* objective) noexcept nogil:
    return 1 if family == RATIO else 2 if family == THREE_TOTALS else objective.width


cdef inline double ratio(const Objective* objective, double inside, double mass) noexcept nogil:
    return inside / mass + objective.bonus if mass > objective.dust else 0


cdef inline double value(Family family, Objective* objective, double* totals) noexcept nogil:
    """The worth of a community whose inner value and masses are `totals`."""
    cdef int t
    cdef double result
    if family == RATIO:
        return ratio(objective, totals[0], totals[1])
    if unlikely(objective.failed):
        return 0
    if objective.arguments == 3:
        result = (<Formula>objective.formula)(objective.width + 1, totals, objective.data)
    elif objective.arguments == 2:
        result = (<ArrayFormula>objective.formula)(objective.width + 1, totals)
    else:
        result = (<ThreeNumberFormula>objective.formula)(totals[0], totals[1], totals[2])
    if unlikely(not isfinite(result)):
        if fetch_add(&objective.failed, 1) == 0:  # the first thread to fail names the culprit
            for t in range(objective.width + 1):
                objective.culprit[t] = totals[t]
        return 0
    return objective.sign * result


cdef inline double changed_value(
    Family family, const State* state, int32_t node, int32_t community, double links,
    double sign, double* totals,
) noexcept nogil:
    """A community's worth, and its `totals`, with a node added or (sign -1) taken away."""
    cdef const double* old = totals_of(state, community) + 1
    cdef int64_t t, width = width_of(family, state.objective)
    totals[0] = old[0] + sign * (state.rows.loops[node] + 2 * links)
    for t in range(width):
        totals[t + 1] = old[t + 1] + sign * state.rows.masses[node * width + t]
    if family != RATIO and sign < 0:
        # Rounding must not hand the formula a negative volume.
        for t in range(width + 1):
            totals[t] = max(totals[t], state.objective.floors[t])
    return value(family, state.objective, totals)


cdef inline double gain(
    Family family, const State* state, const Probe* probe, int32_t community, double links
) noexcept nogil:
    cdef double totals[MAX_WIDTH + 1]
    cdef double joined = changed_value(family, state, probe.node, community, links, 1, totals)
    return joined - totals_of(state, community)[0]


cdef inline double node_value(
    Family family, Objective* objective, double inside, const double* masses
) noexcept nogil:
    cdef double totals[MAX_WIDTH + 1]
    cdef int t
    totals[0] = inside
    for t in range(width_of(family, objective)):
        totals[t + 1] = masses[t]
    return value(family, objective, totals)


cdef inline void lift(
    Family family, const State* state, Probe* probe, int32_t own, double links
) noexcept nogil:
    cdef double totals[MAX_WIDTH + 1]
    cdef int64_t node = probe.node
    probe.stay = probe.alone = totals_of(state, own)[0]
    probe.noise = fabs(probe.stay)
    if state.population[own] > 1:
        probe.stay -= changed_value(family, state, probe.node, own, links, -1, totals)
        probe.alone = node_value(
            family, state.objective, state.rows.loops[node],
            state.rows.masses + node * width_of(family, state.objective),
        )


cdef inline void shift(
    Family family, State* state, int32_t node, int32_t community, double links, double sign
) noexcept nogil:
    """Add a node to a community's totals, or with a negative sign take it away."""
    cdef double* record = totals_of(state, community)
    if state.population[community] == 0:
        memset(record, 0, state.stride * sizeof(double))
    else:
        record[0] = changed_value(family, state, node, community, links, sign, record + 1)
