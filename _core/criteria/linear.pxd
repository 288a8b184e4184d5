# Linear criteria: a community is worth its inner value minus M'QM, where M is the sum of its
# members' masses and Q the coupling. Its record is M.

from libc.math cimport fabs
from libc.stdint cimport int32_t, int64_t

from data.state cimport Objective, Probe, State


cdef inline double value(
    const Objective* objective, double inside, const double* masses
) noexcept nogil:
    cdef int s, t
    for s in range(objective.width):
        for t in range(objective.width):
            inside -= objective.coupling[s * objective.width + t] * masses[s] * masses[t]
    return inside


cdef inline void lift(
    int64_t width, const State* state, Probe* probe, int32_t own, double links
) noexcept nogil:
    cdef const double* masses = state.rows.masses + probe.node * width
    cdef const double* totals = state.totals + own * width
    cdef int64_t s, t
    cdef double pull
    probe.stay = 2 * links
    probe.noise = fabs(probe.stay)
    for s in range(width):
        pull = 0
        for t in range(width):
            pull += state.objective.coupling[s * width + t] * masses[t]
        probe.terms[s] = 2 * pull
        probe.stay -= 2 * pull * (totals[s] - masses[s])
        probe.noise += fabs(pull * totals[s])


cdef inline double gain(
    int64_t width, const State* state, const Probe* probe, int32_t community, double links
) noexcept nogil:
    cdef const double* totals = state.totals + community * width
    cdef double result = 2 * links
    cdef int64_t t
    for t in range(width):
        result -= probe.terms[t] * totals[t]
    return result


cdef inline void shift(
    int64_t width, State* state, int32_t node, int32_t community, double sign
) noexcept nogil:
    """Add a node to a community's totals, or with a negative sign take it away."""
    cdef double* totals = state.totals + community * width
    cdef double occupied = state.population[community] > 0  # an empty one keeps no rounding
    cdef int64_t t
    for t in range(width):
        totals[t] = (totals[t] + sign * state.rows.masses[node * width + t]) * occupied
