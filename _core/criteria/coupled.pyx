"""The coupled criterion: mean density within communities minus mean density between them,

    within / k - across / (k (k - 1)),   within = sum of in_C / s_C^2,
                                         across = sum of R_C / s_C,
                                         R_C    = sum over D != C of e_CD / s_D.

With e_CD and R_C at hand a gain is local. A community's record is in_C and s_C.

When s_D changes, so does R_C for every C next to D. A large D would pay that on each of its
many moves, so the largest few put it off: R_C is kept for the sizes last published, and
corrected for those few when it is read.
"""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from criteria.family cimport Family, Move, Probe, blank_family
from criteria.separable cimport add_up
from data.pairs cimport Pairs, add_between, between, capacity, clear_pairs, make_pairs
from data.rows cimport Rows, entry_value, row_length
from data.state cimport ALONE, Objective, State, make_records, totals_of
from data.tally cimport Tally
from data.workspace cimport Workspace, new_ids, new_sums
from machine.arena cimport take
from machine.pulse cimport beat

include "criteria/objective.pxi"


cdef enum:
    MAX_DEFERRED = 16
    CHEAP_TO_PUBLISH = 512  # entries


cdef struct Ledger:
    double within
    double across
    Pairs weights      # e_CD
    double* reach      # R_C, for the published sizes
    double* published  # 1 / s_C
    int64_t* entries   # what publishing a community costs
    int32_t* head      # each community's members, as a doubly linked list
    int32_t* following
    int32_t* preceding
    int n_deferred
    int32_t deferred[MAX_DEFERRED + 1]


cdef inline double contrast(double within, double across, double k) noexcept nogil:
    return (within - across / (k - 1)) / k if k > 1 else -INFINITY


cdef int value(
    Objective* objective, Workspace* work, const Rows* rows, double* result
) except -1 nogil:
    cdef double within = 0, across = 0
    cdef int32_t node, other
    cdef int64_t entry
    for node in range(rows.n):
        within += rows.loops[node] / (rows.masses[node] * rows.masses[node])
        for entry in range(rows.start[node], rows.stop[node]):
            other = rows.neighbours[entry]
            if other != node:
                across += entry_value(rows, node, entry) / (rows.masses[node] * rows.masses[other])
    result[0] = contrast(within, across, rows.n)
    return 0


cdef inline double size_of(const State* state, int32_t community) noexcept nogil:
    return totals_of(state, community)[1]


cdef inline double inverse(double size) noexcept nogil:
    return 1 / size if size > 0 else 0


cdef inline void enlist(State* state, int32_t node, int32_t community) noexcept nogil:
    cdef Ledger* ledger = <Ledger*>state.ledger
    ledger.preceding[node] = -1
    ledger.following[node] = ledger.head[community]
    if ledger.head[community] >= 0:
        ledger.preceding[ledger.head[community]] = node
    ledger.head[community] = node
    ledger.entries[community] += row_length(state.rows, node)


cdef inline void delist(State* state, int32_t node, int32_t community) noexcept nogil:
    cdef Ledger* ledger = <Ledger*>state.ledger
    cdef int32_t before = ledger.preceding[node], after = ledger.following[node]
    if before >= 0:
        ledger.following[before] = after
    else:
        ledger.head[community] = after
    if after >= 0:
        ledger.preceding[after] = before
    ledger.entries[community] -= row_length(state.rows, node)


cdef inline int recount(State* state) except -1 nogil:
    """Work out everything between communities afresh, which also drops pairs that have parted."""
    cdef Ledger* ledger = <Ledger*>state.ledger
    cdef const Rows* rows = state.rows
    cdef int32_t node, own, other
    cdef int64_t entry
    clear_pairs(&ledger.weights, &state.work.pulse)
    ledger.within = ledger.across = ledger.n_deferred = 0
    for own in range(rows.n):
        ledger.published[own] = inverse(size_of(state, own))
        ledger.reach[own] = 0
    for node in range(rows.n):
        own = state.labels[node]
        for entry in range(rows.start[node], rows.stop[node]):
            other = state.labels[rows.neighbours[entry]]
            if other != own:
                ledger.reach[own] += entry_value(rows, node, entry) * ledger.published[other]
            if other > own:
                add_between(&ledger.weights, own, other, entry_value(rows, node, entry))
        beat(&state.work.pulse, row_length(rows, node) + 1)
    for own in range(rows.n):
        ledger.within += totals_of(state, own)[0] * ledger.published[own] * ledger.published[own]
        ledger.across += ledger.reach[own] * ledger.published[own]
    return 0


cdef int open_ledger(State* state) except -1 nogil:
    cdef int32_t node, n = state.rows.n
    cdef Ledger* ledger = <Ledger*>take(&state.work.scratch, 1, sizeof(Ledger), True)
    state.ledger = ledger
    make_records(state, 2, 0)
    add_up(state, 0)
    make_pairs(&ledger.weights, &state.work.scratch, state.rows.entries // 4 * 3 + n + 4)
    ledger.reach = new_sums(state.work, n)
    ledger.published = new_sums(state.work, n)
    ledger.entries = <int64_t*>take(&state.work.scratch, n, sizeof(int64_t), True)
    ledger.head = new_ids(state.work, n, False)
    ledger.following = new_ids(state.work, n, False)
    ledger.preceding = new_ids(state.work, n, False)
    memset(ledger.head, -1, n * sizeof(int32_t))
    for node in range(n):
        enlist(state, node, state.labels[node])
    return recount(state)


cdef inline double reach_of(const State* state, int32_t community) noexcept nogil:
    cdef const Ledger* ledger = <Ledger*>state.ledger
    cdef double reach = ledger.reach[community]
    cdef int32_t late
    cdef int k
    for k in range(ledger.n_deferred):
        late = ledger.deferred[k]
        if late != community:
            reach += between(&ledger.weights, community, late) * (
                inverse(size_of(state, late)) - ledger.published[late]
            )
    return reach


cdef inline void publish(State* state, int32_t community) noexcept nogil:
    cdef Ledger* ledger = <Ledger*>state.ledger
    cdef const Rows* rows = state.rows
    cdef double change = inverse(size_of(state, community)) - ledger.published[community]
    cdef int32_t node = ledger.head[community], other
    cdef int64_t entry
    ledger.published[community] = inverse(size_of(state, community))
    while node >= 0:
        for entry in range(rows.start[node], rows.stop[node]):
            other = state.labels[rows.neighbours[entry]]
            ledger.reach[other] += entry_value(rows, node, entry) * change * (other != community)
        node = ledger.following[node]
    state.work.pulse.work += ledger.entries[community]


cdef inline void resized(State* state, int32_t community) noexcept nogil:
    """Publish a community's new size, or that of a cheaper one that was put off."""
    cdef Ledger* ledger = <Ledger*>state.ledger
    cdef int k, cheapest = 0
    for k in range(ledger.n_deferred):
        if ledger.deferred[k] == community:
            break
    else:
        ledger.deferred[ledger.n_deferred] = community
        ledger.n_deferred += 1
    for k in range(ledger.n_deferred):
        if ledger.entries[ledger.deferred[k]] < ledger.entries[ledger.deferred[cheapest]]:
            cheapest = k
    community = ledger.deferred[cheapest]
    if ledger.n_deferred > MAX_DEFERRED or ledger.entries[community] <= CHEAP_TO_PUBLISH:
        ledger.n_deferred -= 1
        ledger.deferred[cheapest] = ledger.deferred[ledger.n_deferred]
        publish(state, community)


cdef inline void look_around(const State* state, Probe* probe) noexcept nogil:
    cdef const Tally* tally = probe.tally
    cdef int32_t k
    probe.terms[0] = reach_of(state, tally.communities[0])
    probe.terms[1] = 0  # the node's own share of that
    for k in range(1, tally.size):
        probe.terms[1] += tally.links[k] / size_of(state, tally.communities[k])


cdef void lift(int64_t width, const State* state, Probe* probe) noexcept nogil:
    cdef const Ledger* ledger = <Ledger*>state.ledger
    look_around(state, probe)
    probe.stay = 0
    probe.alone = gain(width, state, probe, ALONE, 0)
    probe.noise = (fabs(ledger.within) + fabs(ledger.across) / state.count) / state.count


cdef inline (double, double) changes(
    const State* state, const Probe* probe, int32_t target, double links
) noexcept nogil:
    """What a move adds to `within` and to `across`. A is its source and B its target."""
    cdef int32_t own = probe.tally.communities[0]
    cdef double size = state.rows.masses[probe.node], loop = state.rows.loops[probe.node]
    cdef double own_links = probe.tally.links[0]
    cdef double in_a = totals_of(state, own)[0], in_b = 0, s_b = 0, e_ab = 0, reach_b = 0
    if target != ALONE:
        in_b, s_b = totals_of(state, target)[0], size_of(state, target)
        e_ab = between(&(<Ledger*>state.ledger).weights, own, target)
        reach_b = reach_of(state, target)
    # Inverse sizes before and after; then what A, B and the node reach outside both.
    cdef double a = inverse(size_of(state, own)), new_a = inverse(size_of(state, own) - size)
    cdef double b = inverse(s_b), new_b = inverse(s_b + size)
    cdef double far_a = probe.terms[0] - e_ab * b, far_b = reach_b - e_ab * a
    cdef double far_node = probe.terms[1] - links * b
    return (
        (in_a - loop - 2 * own_links) * new_a * new_a - in_a * a * a
        + (in_b + loop + 2 * links) * new_b * new_b - in_b * b * b,
        2 * (
            (far_a - far_node) * new_a - far_a * a
            + (far_b + far_node) * new_b - far_b * b
            + (e_ab - links + own_links) * new_a * new_b - e_ab * a * b
        ),
    )


cdef inline double gain(
    int64_t width, const State* state, const Probe* probe, int32_t target, double links
) noexcept nogil:
    cdef const Ledger* ledger = <Ledger*>state.ledger
    cdef double within, across
    cdef int32_t count = state.count
    within, across = changes(state, probe, target, links)
    count += (target == ALONE) - (state.population[probe.tally.communities[0]] == 1)
    return (
        contrast(ledger.within + within, ledger.across + across, count)
        - contrast(ledger.within, ledger.across, state.count)
    )


cdef inline void shift(
    State* state, int32_t node, const Tally* tally, int32_t community, double links, double sign
) noexcept nogil:
    cdef Ledger* ledger = <Ledger*>state.ledger
    cdef double* record = totals_of(state, community)
    cdef int32_t k, other
    record[0] += sign * (state.rows.loops[node] + 2 * links)
    record[1] += sign * state.rows.masses[node]
    for k in range(tally.size):
        other = tally.communities[k]
        if other != community:
            add_between(&ledger.weights, community, other, sign * tally.links[k])
            ledger.reach[community] += sign * tally.links[k] * ledger.published[other]
            ledger.reach[other] += sign * tally.links[k] * ledger.published[community]


cdef int move(int64_t width, State* state, const Move* step, const Tally* tally) except -1 nogil:
    cdef Ledger* ledger = <Ledger*>state.ledger
    cdef int32_t node = step.node, own = tally.communities[0], target = step.target
    cdef double within, across, links = step.target_links
    cdef Probe probe
    if ledger.weights.used + tally.size + 1 > capacity(&ledger.weights):
        recount(state)
    probe.node, probe.tally = node, tally
    look_around(state, &probe)
    within, across = changes(state, &probe, target, links)
    ledger.within += within
    ledger.across += across
    shift(state, node, tally, own, tally.links[0], -1)
    shift(state, node, tally, target, links, 1)
    delist(state, node, own)
    enlist(state, node, target)
    state.labels[node] = target
    resized(state, own)
    resized(state, target)
    return 0


cdef class Coupled(BaseObjective):
    def __init__(self):
        cdef Family family = blank_family()
        family.reads_tally = True
        family.open, family.value = open_ledger, value
        family.lift, family.gain, family.move = lift, gain, move
        self.bind(family, 1, False, NULL)
