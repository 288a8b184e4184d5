"""Linear criteria: a community is worth its inner value minus M'QM.

M is the sum of its members' masses, and its record. Q is the coupling.
"""

from libc.math cimport fabs
from libc.stdint cimport int32_t, int64_t

from criteria.family cimport Family, Kernel, Move, Probe, blank_family
from data.rows cimport Rows
from data.state cimport Objective, State, make_records
from data.summing cimport Sum, add_term, sum_of
from data.tally cimport Tally
from data.workspace cimport Workspace
from phases.kernels cimport run_kernel

include "criteria/objective.pxi"


cdef int open_totals(State* state) except -1 nogil:
    cdef const Rows* rows = state.rows
    cdef int64_t node, t, width = state.objective.width
    make_records(state, width, 0)
    for t in range(width):
        for node in range(rows.n):
            state.totals[state.labels[node] * width + t] += rows.masses[node * width + t]
    return 0


cdef int value(
    Objective* objective, Workspace* work, const Rows* rows, double* result
) except -1 nogil:
    cdef const double* coupling = <double*>objective.data
    cdef const double* masses
    cdef int64_t node, s, t, width = objective.width
    cdef Sum total = Sum(0, 0)
    cdef double worth
    for node in range(rows.n):
        masses, worth = rows.masses + node * width, rows.loops[node]
        for s in range(width):
            for t in range(width):
                worth -= coupling[s * width + t] * masses[s] * masses[t]
        add_term(&total, worth)
    result[0] = sum_of(&total)
    return 0


cdef inline void lift(int64_t width, const State* state, Probe* probe) noexcept nogil:
    cdef const double* coupling = <double*>state.objective.data
    cdef const double* masses = state.rows.masses + probe.node * width
    cdef const double* totals = state.totals + probe.own * width
    cdef int64_t s, t
    cdef double pull
    probe.stay, probe.links_a_gain = 2 * probe.own_links, 1
    probe.noise = fabs(probe.stay)
    for s in range(width):
        pull = 0
        for t in range(width):
            pull += coupling[s * width + t] * masses[t]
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


cdef inline double estimate(
    int64_t width, const State* state, const Probe* probe, int32_t community, double links
) noexcept nogil:
    return gain(width, state, probe, community, probe.trust * links)


cdef inline int move(
    int64_t width, State* state, const Move* step, const Tally* tally
) except -1 nogil:
    cdef int32_t own = state.labels[step.node]
    cdef const double* masses = state.rows.masses + step.node * width
    cdef double occupied = state.population[own] > 0  # an empty community keeps no rounding
    cdef int64_t t
    for t in range(width):
        state.totals[own * width + t] = (state.totals[own * width + t] - masses[t]) * occupied
        state.totals[step.target * width + t] += masses[t]
    return 0


cdef inline Family linear(int width) noexcept nogil:
    cdef Family family = blank_family()
    family.width = width
    family.is_local = True
    family.in_batches = family.in_records = family.refines_apart = True
    family.open, family.value = open_totals, value
    family.lift, family.gain, family.estimate, family.move = lift, gain, estimate, move
    return family


cdef int with_one_mass(Kernel kernel, void* job, int64_t chunk, int thread) except -1 nogil:
    return run_kernel(linear(1), kernel, job, chunk, thread)


cdef int with_two_masses(Kernel kernel, void* job, int64_t chunk, int thread) except -1 nogil:
    return run_kernel(linear(2), kernel, job, chunk, thread)


cdef class Linear(BaseObjective):
    """`coupling` is a symmetric matrix, with a row for each mass."""

    def __init__(self, coupling):
        cdef int width = len(coupling)
        self.bind(linear(0), width, True, <void*>self.hold(coupling, "float64", width * width))
        if width <= 2:
            self.binding.family.kernels = with_one_mass if width == 1 else with_two_masses
