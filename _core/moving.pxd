# Local moving: nodes go where they gain most, pass after pass, until a pass gains too little.
#
# A pass visits the nodes that are due, a batch at a time. On a large level threads propose the
# batch's moves against a frozen state; the leader then checks each against the current state
# and applies it. Batches depend on the graph alone, so the thread count cannot change a result.

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memset

from arena cimport take
from chance cimport draw, visiting_order
from choosing cimport Rules, accepts, choose_move
from machine cimport prefetch, select_address, team_for, team_lead
from objective cimport Move, gain, lift, move
from pulse cimport beat
from rows cimport Rows, links_to, prefetch_ahead, row_length
from state cimport ALONE, FUNCTION, RANK_ONE, RANK_TWO, RATIO, Family, Probe, State, totals_of
from tally cimport Tally
from workspace cimport is_worth_threads, new_ids


cdef enum:
    MAX_PASSES = 200  # ends a level even if the criterion's gains contradict each other
    # Criteria that count edges tie all the time. Drifting across ties for a few passes opens
    # moves that gain, and adds 1 to 5% to what Zahn-Condorcet and Goldberg reach.
    SIDEWAYS_PASSES = 3
    MAX_BATCH = 4096
    CHUNK = 32
    SMALL_LEVEL = 2000  # entries

cdef enum:
    SETTLED
    IN_BATCH
    DUE  # a neighbour has moved since the node was last visited


cdef struct Moving:
    State* state
    Rules rules         # as for the first pass
    double tolerance    # stop at a pass that gains less than this share of the gain so far
    void* on_pass       # a Python callable, or NULL
    int passes
    int64_t moves
    double gained
    # The rest is set by `move_nodes`.
    bint in_parallel
    uint8_t* status
    int32_t* order
    int32_t* batch
    int32_t batch_size
    Move* proposals      # a chunk's are together, from its first slot on
    int32_t* n_proposed  # by chunk


cdef inline void alert_neighbours(Moving* job, const Move* step) noexcept nogil:
    """Make a mover's neighbours due, except those that it joins: they have only gained."""
    cdef const Rows* rows = job.state.rows
    cdef const int32_t* neighbours = rows.neighbours
    cdef const int32_t* labels = job.state.labels
    cdef uint8_t* status = job.status
    cdef int32_t other, target = step.target
    cdef int64_t entry
    cdef uint8_t unused
    cdef bint alert
    if not job.in_parallel:
        for entry in range(rows.start[step.node], rows.stop[step.node]):
            other = neighbours[entry]
            status[other] |= DUE * (labels[other] != target)
        return
    # Threads write only DUE, and only where it is news, which spares each other's caches.
    # Every neighbour in the batch is told, because its own proposal may now be stale.
    for entry in range(rows.start[step.node], rows.stop[step.node]):
        other = neighbours[entry]
        alert = status[other] + (labels[other] != target) > 0
        (<uint8_t*>select_address(alert & (status[other] != DUE), status + other, &unused))[0] = DUE


cdef inline int visit(Family family, Moving* job, int64_t chunk, int thread) except -1 nogil:
    """Choose moves for one chunk of the batch: make them at once, or in parallel propose them."""
    cdef State* state = job.state
    cdef Tally* tally = state.work.tallies + thread
    cdef int32_t k, first = <int32_t>chunk * CHUNK, proposed = 0
    cdef double improvement
    cdef Move step
    for k in range(first, min(first + CHUNK, job.batch_size)):
        step.node = job.batch[k]
        prefetch_ahead(state.rows, job.batch + k, job.batch_size - k, state.labels)
        if not job.in_parallel:
            job.status[step.node] = SETTLED
            beat(&state.work.pulse, row_length(state.rows, step.node) + 8)
        if not choose_move(family, state, &job.rules, tally, &step, &improvement):
            continue
        alert_neighbours(job, &step)
        if job.in_parallel:
            job.proposals[first + proposed] = step
            proposed += 1
        else:
            move(family, state, &step, tally)
            job.moves += 1
            job.gained += improvement
    job.n_proposed[chunk] = proposed
    return 0


cdef inline int confirm(Family family, Moving* job, Move* step) except -1 nogil:
    """Make a proposed move if it still gains, with exact totals and links."""
    cdef State* state = job.state
    cdef int32_t own = state.labels[step.node]
    cdef Probe probe
    cdef double offer
    if job.status[step.node] == DUE:
        step.own_links = links_to(state.rows, step.node, state.labels, own)
        step.target_links = links_to(state.rows, step.node, state.labels, step.target)
    if (state.population[own] == 1 and (job.rules.keep_count or step.target == ALONE)) or (
        step.target != ALONE and state.population[step.target] == 0
    ):
        job.status[step.node] = DUE
        return 0
    lift(family, state, &probe, step.node, NULL, step.own_links)
    offer = probe.alone
    if step.target != ALONE:
        gain(family, state, &probe, step.target, step.target_links, &offer)
    if accepts(&job.rules, state, &probe, offer):
        move(family, state, step, NULL)
        job.moves += 1
        job.gained += offer - probe.stay
    else:
        job.status[step.node] = DUE
    return 0


cdef inline int confirm_all(Family family, Moving* job, int64_t chunks) except -1 nogil:
    cdef State* state = job.state
    cdef Move* proposals = job.proposals
    cdef int32_t k, own, count = 0
    cdef int64_t chunk
    for chunk in range(chunks):
        for k in range(job.n_proposed[chunk]):
            proposals[count] = proposals[chunk * CHUNK + k]
            count += 1
    for k in range(count):
        if k + 8 < count:
            own = state.labels[proposals[k + 8].node]
            prefetch(totals_of(state, own))
            prefetch(state.population + own)
            prefetch(totals_of(state, max(proposals[k + 8].target, 0)))
            prefetch(state.population + max(proposals[k + 8].target, 0))
            prefetch(state.rows.masses + proposals[k + 8].node * <int64_t>state.objective.width)
        confirm(family, job, proposals + k)
    for k in range(job.batch_size):
        job.status[job.batch[k]] &= DUE
    return 0


cdef inline int visit_chunk(void* context, int64_t chunk, int thread) except -1 nogil:
    # One loop, compiled once more for each family whose gain is only a few instructions.
    cdef Moving* job = <Moving*>context
    cdef Family family = job.state.objective.family
    if family == RANK_ONE:
        return visit(RANK_ONE, job, chunk, thread)
    if family == RANK_TWO:
        return visit(RANK_TWO, job, chunk, thread)
    if family == RATIO:
        return visit(RATIO, job, chunk, thread)
    if family == FUNCTION:
        return visit(FUNCTION, job, chunk, thread)
    return visit(family, job, chunk, thread)


cdef inline int run_batch(Moving* job) except -1 nogil:
    cdef State* state = job.state
    cdef int64_t chunks = (job.batch_size + CHUNK - 1) // CHUNK
    cdef int32_t k
    if job.in_parallel:
        for k in range(job.batch_size):
            job.status[job.batch[k]] = IN_BATCH
    team_for(&state.work.team, visit_chunk, job, chunks)
    if job.in_parallel:
        if state.objective.family == RANK_ONE:
            confirm_all(RANK_ONE, job, chunks)
        else:
            confirm_all(state.objective.family, job, chunks)
        beat(&state.work.pulse, job.batch_size * (state.rows.entries // state.rows.n + 8))
    return 0


cdef inline int run_pass(Moving* job) except -1 nogil:
    cdef int32_t n = job.state.rows.n, position = 0, size, node
    cdef int32_t limit = max(2 * CHUNK, min(n // 128, MAX_BATCH))
    job.rules.salt = draw(&job.state.work.stream) | 1
    while position < n and not job.state.objective.failed:
        size = 0
        while position < n and size < limit:
            node = job.order[position]
            job.batch[size] = node
            size += job.status[node] == DUE
            position += 1
        job.batch_size = size
        run_batch(job)
    return 0


cdef inline int run_passes(void* context) except -1 nogil:
    cdef Moving* job = <Moving*>context
    cdef const Rows* rows = job.state.rows
    cdef bint is_small = rows.entries <= SMALL_LEVEL
    cdef double before, too_little
    cdef int64_t moves
    while job.passes < MAX_PASSES:
        before, moves = job.gained, job.moves
        # A move also changes totals that distant nodes see. A small level can afford to look.
        if job.passes == 0 or is_small:
            memset(job.status, DUE, rows.n)
        job.rules.sideways = job.passes < SIDEWAYS_PASSES
        run_pass(job)
        job.rules.wander = False
        job.passes += 1
        if job.on_pass != NULL:
            with gil:
                (<object>job.on_pass)(job.passes, rows.n, job.moves - moves)
        too_little = 0 if is_small else job.tolerance * job.gained
        if job.moves == moves or (job.gained - before <= too_little and not job.rules.sideways):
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
    job.status = <uint8_t*>take(&state.work.scratch, n, 1, False)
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
