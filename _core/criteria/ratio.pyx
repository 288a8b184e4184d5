"""Separable criteria in which a community is worth its inner value over its mass, plus a bonus."""

from libc.stdint cimport int32_t, int64_t

cimport criteria.separable as separable
from criteria.family cimport Family, Kernel, Move, Probe, blank_family
from data.rows cimport Rows
from data.state cimport Objective, State, totals_of
from data.tally cimport Tally
from data.workspace cimport Workspace
from phases.kernels cimport run_kernel

include "criteria/objective.pxi"


cdef struct Parameters:
    double bonus  # what a community is worth for existing
    double dust   # a mass up to this is what rounding left of none


cdef inline double worth(int64_t width, Objective* objective, double* totals) noexcept nogil:
    cdef const Parameters* parameters = <Parameters*>objective.data
    return totals[0] / totals[1] + parameters.bonus if totals[1] > parameters.dust else 0


cdef int open_totals(State* state) except -1 nogil:
    return separable.open_totals(worth, state)


cdef int value(
    Objective* objective, Workspace* work, const Rows* rows, double* result
) except -1 nogil:
    result[0] = separable.value(worth, objective, rows)
    return 0


cdef inline void lift(int64_t width, const State* state, Probe* probe) noexcept nogil:
    separable.lift(worth, 1, state, probe)
    probe.links_a_gain = totals_of(state, probe.own)[2]


cdef inline double gain(
    int64_t width, const State* state, const Probe* probe, int32_t community, double links
) noexcept nogil:
    return separable.gain(worth, 1, state, probe, community, links)


cdef inline int move(
    int64_t width, State* state, const Move* step, const Tally* tally
) except -1 nogil:
    separable.move(worth, 1, state, step)
    return 0


cdef inline Family ratio() noexcept nogil:
    cdef Family family = blank_family()
    family.width = 1
    family.is_local = family.in_batches = family.in_records = family.refines_apart = True
    family.open, family.value = open_totals, value
    family.lift, family.gain, family.move = lift, gain, move
    return family


cdef int kernels(Kernel kernel, void* job, int64_t chunk, int thread) except -1 nogil:
    return run_kernel(ratio(), kernel, job, chunk, thread)


cdef class Ratio(BaseObjective):
    cdef Parameters parameters

    def __init__(self, double bonus, double least_mass):
        self.parameters = Parameters(bonus, least_mass / 2)
        self.bind(ratio(), 1, True, &self.parameters)
        self.binding.family.kernels = kernels
