# What the separable families share. A community is worth some function of its own totals.
# Its record is that worth, its inner value and its masses.

from libc.math cimport fabs
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from criteria.family cimport Move, Probe
from data.rows cimport Rows, links_to, row_length
from data.state cimport MAX_WIDTH, Objective, State, make_records, totals_of
from data.summing cimport Sum, add_term, sum_of
from machine.pulse cimport beat


# `totals` are the inner value and then the masses. It may correct their rounding in place.
ctypedef double (*Worth)(int64_t width, Objective* objective, double* totals) noexcept nogil


cdef inline int add_up(State* state, int64_t first) except -1 nogil:
    """Add each community's inner value and masses to its record, from position `first` on."""
    cdef const Rows* rows = state.rows
    cdef int64_t t, width = state.objective.width
    cdef int32_t node, community
    cdef double* totals
    for node in range(rows.n):
        community = state.labels[node]
        totals = totals_of(state, community) + first
        totals[0] += rows.loops[node]
        for t in range(width):
            totals[t + 1] += rows.masses[node * width + t]
        if state.population[community] > 1:
            totals[0] += links_to(rows, node, state.labels, community)
            beat(&state.work.pulse, row_length(rows, node))
    return 0


cdef inline int open_totals(Worth worth, State* state) except -1 nogil:
    cdef int32_t community
    cdef double* record
    make_records(state, state.objective.width + 2, 0)
    add_up(state, 1)
    for community in range(state.rows.n):
        if state.population[community]:
            record = totals_of(state, community)
            record[0] = worth(state.objective.width, state.objective, record + 1)
            beat(&state.work.pulse, 16)
    return 0


cdef inline double node_worth(
    Worth worth, int64_t width, Objective* objective, const Rows* rows, int32_t node
) noexcept nogil:
    cdef double totals[MAX_WIDTH + 1]
    cdef int64_t t
    totals[0] = rows.loops[node]
    for t in range(width):
        totals[t + 1] = rows.masses[node * width + t]
    return worth(width, objective, totals)


cdef inline double value(Worth worth, Objective* objective, const Rows* rows) noexcept nogil:
    cdef Sum total = Sum(0, 0)
    cdef int32_t node
    for node in range(rows.n):
        add_term(&total, node_worth(worth, objective.width, objective, rows, node))
    return sum_of(&total)


cdef inline double changed_worth(
    Worth worth, int64_t width, const State* state, int32_t node, int32_t community, double links,
    double sign, double* totals,
) noexcept nogil:
    """A community's worth, and its `totals`, with a node added or (sign -1) taken away."""
    cdef const double* old = state.totals + community * (width + 2) + 1
    cdef int64_t t
    totals[0] = old[0] + sign * (state.rows.loops[node] + 2 * links)
    for t in range(width):
        totals[t + 1] = old[t + 1] + sign * state.rows.masses[node * width + t]
    return worth(width, state.objective, totals)


cdef inline void lift(Worth worth, int64_t width, const State* state, Probe* probe) noexcept nogil:
    cdef double totals[MAX_WIDTH + 1]
    probe.stay = probe.alone = totals_of(state, probe.own)[0]
    probe.noise = fabs(probe.stay)
    if state.population[probe.own] > 1:
        probe.stay -= changed_worth(
            worth, width, state, probe.node, probe.own, probe.own_links, -1, totals
        )
        probe.alone = node_worth(worth, width, state.objective, state.rows, probe.node)


cdef inline double gain(
    Worth worth, int64_t width, const State* state, const Probe* probe, int32_t community,
    double links,
) noexcept nogil:
    cdef double totals[MAX_WIDTH + 1]
    cdef double joined = changed_worth(worth, width, state, probe.node, community, links, 1, totals)
    return joined - state.totals[community * (width + 2)]


cdef inline void move(Worth worth, int64_t width, State* state, const Move* step) noexcept nogil:
    cdef int32_t own = state.labels[step.node]
    cdef double* left = totals_of(state, own)
    cdef double* joined = totals_of(state, step.target)
    if state.population[own] == 0:
        memset(left, 0, (width + 2) * sizeof(double))
    else:
        left[0] = changed_worth(worth, width, state, step.node, own, step.own_links, -1, left + 1)
    joined[0] = changed_worth(
        worth, width, state, step.node, step.target, step.target_links, 1, joined + 1
    )
