# All that the phases know of a criterion:
#
#     open_state   the totals of a partition
#     lift, lower  take a node out of its community to look around, and put it back
#     gain         what the lifted node would add to a community
#     move         change a node's community
#
# The family is an argument so that a caller which passes a constant gets that family's code
# alone, inlined. The core always maximises.

from libc.math cimport fabs
from libc.stdint cimport int32_t, int64_t

cimport criteria.coupled as coupled
cimport criteria.incremental as incremental
cimport criteria.linear as linear
cimport criteria.separable as separable
from machine.pulse cimport beat
from data.rows cimport Rows, links_to, row_length
from data.state cimport (
    ALONE,
    COUPLED,
    INCREMENTAL,
    LINEAR,
    RANK_ONE,
    RANK_TWO,
    RATIO,
    Family,
    Objective,
    Probe,
    State,
    totals_of,
)
from data.tally cimport Tally
from data.workspace cimport Workspace, new_ids, new_sums


cdef struct Move:
    int32_t node
    int32_t target       # a community, or ALONE
    double own_links     # to the community that it leaves
    double target_links


cdef inline bint is_linear(Family family) noexcept nogil:
    return family <= LINEAR


cdef inline int64_t rank(Family family, const State* state) noexcept nogil:
    return 1 if family == RANK_ONE else 2 if family == RANK_TWO else state.objective.width


cdef inline int lift(
    Family family, const State* state, Probe* probe, int32_t node, const Tally* tally,
    double own_links,
) except -1 nogil:
    """Only the coupled family reads the tally."""
    cdef int32_t own = state.labels[node]
    probe.node, probe.tally, probe.alone = node, tally, 0
    if is_linear(family):
        linear.lift(rank(family, state), state, probe, own, own_links)
    elif family == COUPLED:
        coupled.lift(state, probe)
    elif family == INCREMENTAL:
        incremental.lift(state, probe, own, own_links)
    else:
        separable.lift(family, state, probe, own, own_links)
    return 0


cdef inline int lower(
    Family family, const State* state, int32_t node, double own_links
) except -1 nogil:
    if family == INCREMENTAL:
        incremental.insert(state, node, state.labels[node], own_links)
    return 0


cdef inline int gain(
    Family family, const State* state, const Probe* probe, int32_t community, double links,
    double* result,
) except -1 nogil:
    """Comparable with `probe.stay` and `probe.alone`: a difference is a change in value."""
    if is_linear(family):
        result[0] = linear.gain(rank(family, state), state, probe, community, links)
    elif family == COUPLED:
        result[0] = coupled.gain(state, probe, community, links)
    elif family == INCREMENTAL:
        result[0] = incremental.gain(state, probe.node, community, links)
    else:
        result[0] = separable.gain(family, state, probe, community, links)
    return 0


cdef inline double lead_in_links(
    Family family, const State* state, int32_t node, double lead
) noexcept nogil:
    """About what value of a node's edges a difference of gains stands for; 0 if unknown."""
    if is_linear(family):
        return lead
    return lead * totals_of(state, state.labels[node])[2] if family == RATIO else 0


cdef inline int move(
    Family family, State* state, const Move* step, const Tally* tally
) except -1 nogil:
    """Only the coupled family reads the tally, which must be the moving node's."""
    cdef int32_t node = step.node, own = state.labels[node], target = step.target
    cdef int32_t n = state.rows.n
    if target == ALONE:
        state.count += 1
        target = state.vacant[n - state.count]
    state.population[own] -= 1
    state.population[target] += 1
    if state.vacant != NULL:
        state.vacant[n - state.count] = own
        state.count -= state.population[own] == 0
    if is_linear(family):
        linear.shift(rank(family, state), state, node, own, -1)
        linear.shift(rank(family, state), state, node, target, 1)
    elif family == COUPLED:
        coupled.move(state, node, tally, target, step.target_links)
    elif family == INCREMENTAL:
        incremental.remove(state, node, own, step.own_links)
        incremental.insert(state, node, target, step.target_links)
    else:
        separable.shift(family, state, node, own, step.own_links, -1)
        separable.shift(family, state, node, target, step.target_links, 1)
    state.labels[node] = target
    return 0


cdef inline int sum_totals(State* state) except -1 nogil:
    cdef const Rows* rows = state.rows
    cdef Family family = state.objective.family
    cdef int64_t t, width = state.objective.width
    cdef int32_t node, community
    cdef double* record
    cdef int first_mass = 0 if is_linear(family) else 1 if family == COUPLED else 2
    state.stride = first_mass + width
    state.totals = new_sums(state.work, rows.n * state.stride)
    if family == RANK_ONE:
        for node in range(rows.n):
            state.totals[state.labels[node]] += rows.masses[node]
        return 0
    for node in range(rows.n):
        community = state.labels[node]
        record = totals_of(state, community)
        for t in range(width):
            record[first_mass + t] += rows.masses[node * width + t]
        if not is_linear(family):
            record[first_mass - 1] += rows.loops[node]
            if state.population[community] > 1:
                record[first_mass - 1] += links_to(rows, node, state.labels, community)
                beat(&state.work.pulse, row_length(rows, node))
    if family == COUPLED:
        coupled.open_ledger(state)
    elif not is_linear(family):
        for community in range(rows.n):
            if state.population[community]:
                record = totals_of(state, community)
                record[0] = separable.value(family, state.objective, record + 1)
                beat(&state.work.pulse, 16)
    return 0


cdef inline int replay_from_singletons(State* state) except -1 nogil:
    """Bring an incremental criterion, which starts from singletons, to the state's partition.

    Each community is renamed after its lowest node, which then need not move.
    """
    cdef int32_t node, n = state.rows.n
    cdef int32_t* founder = new_ids(state.work, n, False)
    cdef int32_t* goal = new_ids(state.work, n, False)
    for node in range(n - 1, -1, -1):
        founder[state.labels[node]] = node
    for node in range(n):
        goal[node] = founder[state.labels[node]]
        state.labels[node] = node
    for node in range(n):
        if goal[node] != node:
            incremental.remove(state, node, node, 0)
            incremental.insert(
                state, node, goal[node], links_to(state.rows, node, state.labels, goal[node])
            )
            state.labels[node] = goal[node]
    return 0


cdef inline int open_state(
    State* state, Workspace* work, Objective* objective, const Rows* rows, int32_t* labels
) except -1 nogil:
    """Set up the partition in `labels`, which the state goes on to change in place."""
    cdef int32_t node
    state.work, state.objective, state.rows, state.labels = work, objective, rows, labels
    state.population = new_ids(work, rows.n, True)
    state.vacant = new_ids(work, <int64_t>rows.n + 1, False)
    state.totals, state.stride, state.count = NULL, 0, rows.n
    if objective.family == INCREMENTAL:
        replay_from_singletons(state)
    for node in range(rows.n):
        state.population[labels[node]] += 1
    for node in range(rows.n):
        state.vacant[rows.n - state.count] = node
        state.count -= state.population[node] == 0
    if objective.family != INCREMENTAL:
        sum_totals(state)
    return 0


cdef inline double level_value(Objective* objective, const Rows* rows) noexcept nogil:
    """The value of the partition whose communities are this level's nodes."""
    cdef double total = 0, lost = 0, term, summed
    cdef int64_t node
    cdef const double* masses
    if objective.family == COUPLED:
        return coupled.level_value(rows)
    for node in range(rows.n):
        masses = rows.masses + node * objective.width
        if is_linear(objective.family):
            term = linear.value(objective, rows.loops[node], masses)
        else:
            term = separable.node_value(objective.family, objective, rows.loops[node], masses)
        # Neumaier's compensated sum.
        summed = total + term
        lost += (total - summed) + term if fabs(total) >= fabs(term) else (term - summed) + total
        total = summed
    return total + lost
