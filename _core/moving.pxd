# Local moving: nodes go where they gain most, pass after pass, until a pass gains too little.
#
# A pass visits the nodes that are due, a batch at a time. On a large level threads propose the
# batch's moves against a frozen state; the leader then checks each against the current state
# and applies it. Batches depend on the graph alone, so the thread count cannot change a result.

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t
from libc.string cimport memset

from arena cimport take
from chance cimport draw, visiting_order
from choosing cimport Choice, Rules, accepts, allow_sideways, choose_move
from machine cimport prefetch, team_for, team_lead
from objective cimport Move, gain, lead_in_links, lift, move
from pulse cimport beat
from rows cimport PLAIN, Kind, Rows, links_to, prefetch_ahead
from state cimport ALONE, FUNCTION, RANK_ONE, RANK_TWO, RATIO, Family, Probe, State, totals_of
from tally cimport Tally
from waking cimport DUE, IN_BATCH, RESTLESS, Waking, calm, lowest_lead, wake_neighbours
from workspace cimport is_worth_threads, new_ids


cdef enum:
    MAX_PASSES = 200  # ends a level even if the criterion's gains contradict each other
    # Criteria that count edges tie all the time. Drifting across ties for a few passes opens
    # moves that gain, and adds 1 to 5% to what Zahn-Condorcet and Goldberg reach.
    SIDEWAYS_PASSES = 3
    # Among singletons, the best offer often comes from a group that merely formed first. Ranking
    # by a heavier null model until every node has had a turn leads to better optima.
    OPENING_CAUTION = 3
    MAX_BATCH = 4096
    CHUNK = 32
    SMALL_LEVEL = 2000  # entries
    CHANGE_BITS = 16


cdef struct Moving:
    State* state
    Rules rules         # as for the first pass
    double tolerance    # stop at a pass that gains less than this share of the gain so far
    const uint8_t* due  # if set, which nodes to begin with
    void* on_pass       # a Python callable, or NULL
    int passes
    int64_t moves
    double gained
    # The rest is set by `move_nodes`.
    bint in_parallel
    bint opening         # most nodes are leaving their singletons: all stay due, so none is woken
    Waking waking
    int32_t* order
    int32_t* batch
    int32_t batch_size
    uint8_t* statuses    # of the batch's nodes, once it is over
    Move* proposals      # a chunk's are together, from its first slot on
    int32_t* n_proposed  # by chunk
    uint8_t* changes     # by a hash of the community: the last batch that changed it
    uint8_t batch_number


cdef inline int visit(
    Family family, Kind kind, Moving* job, int64_t chunk, int thread
) except -1 nogil:
    """Choose moves for one chunk of the batch: make them at once, or in parallel propose them."""
    cdef State* state = job.state
    cdef const Rows* rows = state.rows
    cdef Tally* tally = state.work.tallies + thread
    cdef int32_t k, first = <int32_t>chunk * CHUNK, proposed = 0
    cdef int64_t steps = 0
    cdef Choice choice
    cdef Move* step = &choice.step
    cdef bint moves
    cdef uint8_t status
    for k in range(first, min(first + CHUNK, job.batch_size)):
        step.node = job.batch[k]
        prefetch_ahead(rows, job.batch + k, job.batch_size - k, state.labels)
        moves = choose_move(family, kind, state, &job.rules, tally, &choice)
        steps += tally.size + 8
        if not job.opening:
            status = calm(&job.waking, lead_in_links(family, state, step.node, choice.lead))
            if job.in_parallel:
                job.statuses[k] = status
            else:
                job.waking.status[step.node] = status
            if moves:
                wake_neighbours(
                    kind, &job.waking, rows, state.labels, step, job.rules.salt, job.in_parallel
                )
        if job.in_parallel:
            job.proposals[first + proposed] = choice.step
            proposed += moves
        elif moves:
            move(family, state, step, tally)
            job.moves += 1
            job.gained += choice.improvement
    job.n_proposed[chunk] = proposed
    return beat(&state.work.pulse, steps) if thread == 0 else 0


cdef inline uint8_t* last_change(const Moving* job, int32_t community) noexcept nogil:
    return job.changes + ((<uint32_t>community * 0x9E3779B1U) >> (32 - CHANGE_BITS))


cdef inline bint may_be_stale(const Moving* job, const Move* step, int32_t own) noexcept nogil:
    """Whether a neighbour may have entered or left either community since the proposal."""
    if job.opening:  # nobody is woken, but communities are so small that few change in a batch
        return (last_change(job, own)[0] == job.batch_number) | (
            last_change(job, step.target)[0] == job.batch_number
        )
    return job.waking.status[step.node] == DUE


cdef inline int confirm(Family family, Moving* job, Move* step) except -1 nogil:
    """Make a proposed move if it still gains, with exact totals and links; return whether."""
    cdef State* state = job.state
    cdef int32_t own = state.labels[step.node]
    cdef Probe probe
    cdef double offer
    if (state.population[own] == 1) & (job.rules.keep_count | (step.target == ALONE)):
        return False
    if step.target != ALONE and state.population[step.target] == 0:
        return False
    if may_be_stale(job, step, own):
        step.own_links = links_to(state.rows, step.node, state.labels, own)
        step.target_links = links_to(state.rows, step.node, state.labels, step.target)
    lift(family, state, &probe, step.node, NULL, step.own_links)
    offer = probe.alone
    if step.target != ALONE:
        gain(family, state, &probe, step.target, step.target_links, &offer)
    if not accepts(&job.rules, &probe, offer, state.population[own] > 1):
        return False
    move(family, state, step, NULL)
    if job.opening:
        last_change(job, own)[0] = job.batch_number
        last_change(job, state.labels[step.node])[0] = job.batch_number
    job.moves += 1
    job.gained += offer - probe.stay
    return True


cdef inline int confirm_all(Family family, Moving* job, int64_t chunks) except -1 nogil:
    cdef State* state = job.state
    cdef Move* proposals = job.proposals
    cdef uint8_t* status = job.waking.status
    cdef int32_t k, own, count = 0
    cdef int64_t chunk
    for chunk in range(chunks):
        for k in range(job.n_proposed[chunk]):
            proposals[count] = proposals[chunk * CHUNK + k]
            count += 1
    job.batch_number += 1
    for k in range(count):
        if k + 16 < count:
            prefetch(state.labels + proposals[k + 16].node)
        if k + 8 < count:
            own = state.labels[proposals[k + 8].node]
            prefetch(totals_of(state, own))
            prefetch(state.population + own)
            prefetch(totals_of(state, max(proposals[k + 8].target, 0)))
            prefetch(state.population + max(proposals[k + 8].target, 0))
            prefetch(state.rows.masses + proposals[k + 8].node * <int64_t>state.objective.width)
        if not confirm(family, job, proposals + k):
            status[proposals[k].node] = DUE
    for k in range(0 if job.opening else job.batch_size):
        status[job.batch[k]] |= job.statuses[k]
    return 0


cdef inline int visit_rows(Family family, Moving* job, int64_t chunk, int thread) except -1 nogil:
    cdef Kind kind = job.state.rows.kind
    if kind == PLAIN:
        return visit(family, PLAIN, job, chunk, thread)
    return visit(family, kind, job, chunk, thread)


cdef inline int visit_chunk(void* context, int64_t chunk, int thread) except -1 nogil:
    # One loop, compiled once more for each family whose gain is only a few instructions.
    cdef Moving* job = <Moving*>context
    cdef Family family = job.state.objective.family
    if family == RANK_ONE:
        return visit_rows(RANK_ONE, job, chunk, thread)
    if family == RANK_TWO:
        return visit_rows(RANK_TWO, job, chunk, thread)
    if family == RATIO:
        return visit_rows(RATIO, job, chunk, thread)
    if family == FUNCTION:
        return visit(FUNCTION, job.state.rows.kind, job, chunk, thread)
    return visit(family, job.state.rows.kind, job, chunk, thread)


cdef inline int run_batch(Moving* job) except -1 nogil:
    cdef State* state = job.state
    cdef int64_t chunks = (job.batch_size + CHUNK - 1) // CHUNK
    cdef int32_t k
    if job.in_parallel and not job.opening:
        for k in range(job.batch_size):
            job.waking.status[job.batch[k]] = IN_BATCH
    team_for(&state.work.team, visit_chunk, job, chunks)
    if job.in_parallel:
        if state.objective.family == RANK_ONE:
            confirm_all(RANK_ONE, job, chunks)
        else:
            confirm_all(state.objective.family, job, chunks)
    return 0


cdef inline int run_pass(Moving* job) except -1 nogil:
    cdef int32_t n = job.state.rows.n, position = 0, size, node
    cdef int32_t limit = max(2 * CHUNK, min(n // 128, MAX_BATCH))
    cdef const uint8_t* status = job.waking.status
    cdef const int32_t* order = job.order
    cdef int32_t* batch = job.batch
    job.rules.salt = draw(&job.state.work.stream) | 1
    while position < n and not job.state.objective.failed:
        job.opening &= 4 * job.moves >= position
        job.rules.caution = OPENING_CAUTION if job.opening else 1
        size = 0
        while position < n and size < limit:
            node = batch[size] = order[position]
            size += status[node] == DUE
            position += 1
        job.batch_size = size
        run_batch(job)
    return 0


cdef inline int run_passes(void* context) except -1 nogil:
    cdef Moving* job = <Moving*>context
    cdef const Rows* rows = job.state.rows
    cdef bint is_small = rows.entries <= SMALL_LEVEL, opens, sideways
    cdef double before, too_little
    cdef int64_t moves
    cdef int32_t node
    if job.due == NULL:
        memset(job.waking.status, DUE, rows.n)
    else:
        for node in range(rows.n):
            job.waking.status[node] = DUE if job.due[node] else RESTLESS
    while job.passes < MAX_PASSES:
        before, moves = job.gained, job.moves
        # A move also changes totals that distant nodes see. A small level can afford to look.
        if is_small:
            memset(job.waking.status, DUE, rows.n)
        opens = job.passes == 0 and job.state.count == rows.n and job.due == NULL and not is_small
        sideways = job.passes < SIDEWAYS_PASSES
        job.opening = opens
        allow_sideways(&job.rules, sideways)
        run_pass(job)
        job.rules.wander = False
        job.passes += 1
        if job.on_pass != NULL:
            with gil:
                (<object>job.on_pass)(job.passes, rows.n, job.moves - moves)
        too_little = 0 if is_small else job.tolerance * job.gained
        if job.moves == moves and not opens:
            break
        if job.gained - before <= too_little and not sideways:
            break
    return 0


cdef inline int move_nodes(Moving* job) except -1 nogil:
    cdef State* state = job.state
    cdef int32_t n = state.rows.n, room = min(n, MAX_BATCH)
    job.passes = job.moves = 0
    job.gained = 0
    # A formula in Python takes the same batches on one thread, so compiling changes no result.
    job.in_parallel = (
        state.objective.family <= FUNCTION and is_worth_threads(state.rows.entries) and n >= 4096
    )
    job.waking = Waking(<uint8_t*>take(&state.work.scratch, n, 1, False), lowest_lead(state.rows))
    job.statuses = <uint8_t*>take(&state.work.scratch, room, 1, False)
    job.changes = <uint8_t*>take(&state.work.scratch, job.in_parallel << CHANGE_BITS, 1, True)
    job.batch_number = 0
    job.order = new_ids(state.work, n, False)
    job.batch = new_ids(state.work, room + 1, False)
    job.n_proposed = new_ids(state.work, room // CHUNK + 1, False)
    job.proposals = <Move*>take(&state.work.scratch, room, sizeof(Move), False)
    visiting_order(job.order, n, &state.work.stream)
    return team_lead(
        &state.work.team,
        state.work.threads if job.in_parallel and state.objective.concurrent else 1,
        run_passes,
        job,
    )
