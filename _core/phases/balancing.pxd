# Brings connected communities within the limits on their sizes, and keeps them connected.
#
# A community that is too large gives, and one that is too small takes from a neighbour or gives
# itself away. What changes hands is a branch of a random spanning tree of the giver, so both sides
# stay connected. Of the gifts that bring sizes nearer to the limits, those that cost the criterion
# least come first. Where there is none, the least harmful passes the trouble on to a neighbour.
# The problem is NP-hard, so the search has a budget.

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport qsort

from criteria.family cimport Family, Move, Probe, gain, lift, lower, move
from data.loads cimport pins_clash, size_in
from data.rows cimport Rows, row_length
from data.state cimport ALONE, State
from data.tally cimport Tally, tally_node
from data.workspace cimport new_ids
from machine.arena cimport take
from machine.chance cimport draw, permute
from machine.pulse cimport beat


cdef enum:
    ANYONE = -2            # as a taker
    UNREACHED = -2         # as a parent
    SWEEPS = 100           # the budget, in readings of the whole graph,
    LEAST_STEPS = 1 << 22  # or in entries read, on a small one


cdef struct Gift:
    double gain  # of the branch's first node
    int32_t node
    int32_t target


cdef struct Balancing:
    const Family* family
    State* state
    int64_t budget
    int32_t* tree      # the giver's nodes, each after its parent
    int32_t* parents   # -1 for the root
    uint64_t* loads    # of each node's branch
    int32_t* sizes     # and its number of nodes
    int32_t* branch
    Gift* gifts
    int32_t* queue     # a ring of nodes whose communities may break a limit
    uint8_t* queued
    int64_t head
    int64_t tail


cdef inline int64_t excess(const State* state, uint64_t load) noexcept nogil:
    """How far a community's size is outside the limits."""
    cdef int64_t size = size_in(load)
    return max(0, max(size - <int64_t>state.limits.largest, <int64_t>state.limits.smallest - size))


cdef inline int64_t harm(const Balancing* job, int32_t node, int32_t target) noexcept nogil:
    """What giving the node's branch would add to the excesses; INT64_MAX if it is not allowed."""
    cdef const State* state = job.state
    cdef int32_t own = state.labels[node]
    cdef bint is_whole = job.sizes[node] == state.population[own]
    cdef uint64_t before = 0 if target == ALONE else state.loads[target]
    if target == ALONE and (is_whole or state.count >= state.limits.most):
        return INT64_MAX
    if is_whole and state.count <= state.limits.fewest or pins_clash(before + job.loads[node]):
        return INT64_MAX
    return (
        (0 if is_whole else excess(state, state.loads[own] - job.loads[node]))
        + excess(state, before + job.loads[node])
        - excess(state, state.loads[own])
        - (0 if target == ALONE else excess(state, before))
    )


cdef inline int spend(Balancing* job, int32_t node) except -1 nogil:
    job.budget -= row_length(job.state.rows, node) + 8
    return beat(&job.state.work.pulse, row_length(job.state.rows, node) + 8)


cdef inline int32_t span(Balancing* job, int32_t root) except -1 nogil:
    """Grow a random spanning tree of the root's community, and return its number of nodes."""
    cdef const Rows* rows = job.state.rows
    cdef const int32_t* labels = job.state.labels
    cdef int32_t node, other, k, size = 1, waiting = 1
    cdef int64_t entry
    job.tree[0] = job.branch[0] = root
    job.parents[root] = -1
    while waiting:
        k = draw(&job.state.work.stream) % waiting
        waiting -= 1
        node, job.branch[k] = job.branch[k], job.branch[waiting]
        job.loads[node], job.sizes[node] = rows.loads[node], 1
        for entry in range(rows.start[node], rows.stop[node]):
            other = rows.neighbours[entry]
            if labels[other] == labels[root] and job.parents[other] == UNREACHED:
                job.parents[other] = node
                job.tree[size] = job.branch[waiting] = other
                size, waiting = size + 1, waiting + 1
        spend(job, node)
    for k in range(size - 1, 0, -1):
        job.loads[job.parents[job.tree[k]]] += job.loads[job.tree[k]]
        job.sizes[job.parents[job.tree[k]]] += job.sizes[job.tree[k]]
    return size


cdef inline void fell(Balancing* job, int32_t size) noexcept nogil:
    """Forget the tree that `span` grew."""
    cdef int32_t k
    for k in range(size):
        job.parents[job.tree[k]] = UNREACHED


cdef inline int64_t best_gift(
    Balancing* job, int32_t node, int32_t taker, Gift* gift
) noexcept nogil:
    """Where the node's branch would best go, of the places that `taker` allows; and the harm."""
    cdef State* state = job.state
    cdef Tally* tally = state.work.tallies
    cdef int64_t k, added, least = INT64_MAX
    cdef int32_t target
    cdef double offer
    cdef Probe probe
    tally_node(tally, state.rows, node, state.labels)
    lift(job.family[0], state, &probe, node, tally, tally.links[0])
    gift[0] = Gift(-INFINITY, node, ALONE)
    for k in range(tally.size):
        target = tally.communities[k] if k else ALONE
        added = harm(job, node, target) if taker == ANYONE or taker == target else INT64_MAX
        if added < INT64_MAX and max(added, -1) <= max(least, -1):
            offer = gain(job.family[0], state, &probe, target, tally.links[k]) if k else probe.alone
            if max(added, -1) < max(least, -1) or offer - probe.stay > gift.gain:
                gift[0], least = Gift(offer - probe.stay, node, target), added
    lower(job.family[0], state, &probe)
    return least


cdef inline void enqueue(Balancing* job, int32_t node) noexcept nogil:
    if not job.queued[node]:
        job.queued[node] = True
        job.queue[job.tail % job.state.rows.n] = node
        job.tail += 1


cdef inline int give(Balancing* job, const Gift* gift) except -1 nogil:
    cdef State* state = job.state
    cdef Tally* tally = state.work.tallies
    cdef int32_t node = job.parents[gift.node], own = state.labels[gift.node], other, k, waiting = 1
    cdef Move step = Move(gift.node, gift.target, 0, 0)
    cdef int64_t entry
    while node >= 0:
        job.loads[node] -= job.loads[gift.node]
        job.sizes[node] -= job.sizes[gift.node]
        job.budget -= 1
        node = job.parents[node]
    job.branch[0] = gift.node
    while waiting:
        waiting -= 1
        node = step.node = job.branch[waiting]
        for entry in range(state.rows.start[node], state.rows.stop[node]):
            other = state.rows.neighbours[entry]
            if job.parents[other] == node and state.labels[other] == own:
                job.parents[other] = UNREACHED  # or a repeated entry would list it twice
                job.branch[waiting] = other
                waiting += 1
        tally_node(tally, state.rows, node, state.labels)
        step.own_links, step.target_links = tally.links[0], 0
        for k in range(1, tally.size):
            if tally.communities[k] == step.target:
                step.target_links = tally.links[k]
        move(job.family[0], state, &step, tally)
        spend(job, node)
    enqueue(job, gift.node)
    return 0


cdef inline int by_gain(const void* first, const void* second) noexcept nogil:
    cdef const Gift* a = <Gift*>first
    cdef const Gift* b = <Gift*>second
    if a.gain > b.gain or a.gain < b.gain:
        return -1 if a.gain > b.gain else 1
    return a.node - b.node


cdef inline int give_from(Balancing* job, int32_t root, int32_t taker) except -1 nogil:
    """Let the root's community make every gift that helps, or else one that harms least."""
    cdef State* state = job.state
    cdef int32_t k, own = state.labels[root], size = span(job, root), count = 0, ties = 0
    cdef int64_t added, least = INT64_MAX
    cdef Gift gift, fallback = Gift(0, root, ALONE)
    for k in range(size):
        added = best_gift(job, job.tree[k], taker, &gift)
        if added < 0:
            job.gifts[count] = gift
            count += 1
        elif added <= least and added < INT64_MAX:
            ties = ties + 1 if added == least else 1
            least = added
            if draw(&state.work.stream) % ties == 0:
                fallback = gift
    qsort(job.gifts, count, sizeof(Gift), by_gain)
    for k in range(count):
        gift = job.gifts[k]
        if state.labels[gift.node] == own and harm(job, gift.node, gift.target) < 0:
            give(job, &gift)
    if count == 0 and ties:
        give(job, &fallback)
    fell(job, size)
    enqueue(job, root)
    return 0


cdef inline int mend(Balancing* job, int32_t node) except -1 nogil:
    """Take one step for the node's community, unless that is a whole component and too small."""
    cdef State* state = job.state
    cdef const Rows* rows = state.rows
    cdef int32_t k, own = state.labels[node], size = span(job, node), seen = 0, outsider = -1
    cdef int64_t entry
    cdef bint is_small = size_in(state.loads[own]) < state.limits.smallest
    for k in range(size if is_small else 0):
        for entry in range(rows.start[job.tree[k]], rows.stop[job.tree[k]]):
            if state.labels[rows.neighbours[entry]] != own:
                seen += 1
                if draw(&state.work.stream) % seen == 0:
                    outsider = rows.neighbours[entry]
    if is_small and outsider < 0:
        fell(job, size)
        return 0
    fell(job, size)
    enqueue(job, node)
    # A small community mostly takes from a neighbour; one time in four, it gives instead.
    if not is_small or (state.count > state.limits.fewest and draw(&state.work.stream) % 4 == 0):
        return give_from(job, job.tree[draw(&state.work.stream) % size], ANYONE)
    size = span(job, outsider)
    fell(job, size)
    return give_from(job, job.tree[draw(&state.work.stream) % size], own)


cdef inline int balance(const Family* family, State* state) except -1 nogil:
    """Return whether every community ended within the limits, or is a whole small component."""
    cdef Balancing job
    cdef int32_t node, n = state.rows.n
    job.family, job.state = family, state
    job.budget = SWEEPS * (state.rows.entries + 8 * <int64_t>n) + LEAST_STEPS
    job.tree, job.branch = new_ids(state.work, n, False), new_ids(state.work, n, False)
    job.parents, job.sizes = new_ids(state.work, n, False), new_ids(state.work, n, False)
    job.loads = <uint64_t*>take(&state.work.scratch, n, sizeof(uint64_t), False)
    job.gifts = <Gift*>take(&state.work.scratch, n, sizeof(Gift), False)
    job.queue, job.head, job.tail = new_ids(state.work, n, False), 0, n
    job.queued = <uint8_t*>take(&state.work.scratch, n, 1, False)
    permute(job.queue, n, &state.work.stream)
    for node in range(n):
        job.parents[node], job.queued[node] = UNREACHED, True
    while job.head < job.tail and job.budget > 0 and not state.objective.failed:
        node = job.queue[job.head % n]
        job.head += 1
        job.queued[node] = False
        if excess(state, state.loads[state.labels[node]]):
            mend(&job, node)
    return job.head == job.tail
