# Visits nodes to move them: one by one or, on a large level, as a batch of proposals that threads
# make against a frozen state.

from libc.stdint cimport int32_t, int64_t, uint8_t

from phases.moving.choosing cimport Choice, Rules, choose_move
from data.lookahead cimport prefetch_visits
from phases.moving.mirror cimport Log, Mirror, catch_up
from criteria.objective cimport Move, lead_in_links, move
from data.rows cimport PLAIN, Kind
from data.state cimport RANK_ONE, RANK_TWO, RATIO, THREE_TOTALS, Family, State
from data.tally cimport Tally
from phases.moving.waking cimport DUE, Waking, calm, prefetch_statuses, wake_neighbours
from data.workspace cimport heed


cdef struct Visits:
    State* state
    Rules rules
    Waking waking
    bint opening         # most nodes are leaving their singletons: all stay due, so none is woken
    int32_t* batch
    int32_t batch_size
    int32_t chunk_size
    int64_t moves
    double gained
    # Only for proposals:
    bint proposing
    bint fits_cache      # then helpers read mirrors, and only the leader wakes nodes
    Mirror* mirrors      # one a helper, or NULL
    Log log
    Move* proposals      # a chunk's are together, from its first slot on
    int32_t* n_proposed  # by chunk
    uint8_t* statuses    # of the batch's nodes, once it is over


cdef inline int visit(
    Family family, Kind kind, Visits* job, int64_t chunk, int thread
) except -1 nogil:
    cdef State* state = job.state
    if thread and job.mirrors != NULL:
        catch_up(family, job.mirrors + thread - 1, state, &job.log)
        state = &job.mirrors[thread - 1].state
    cdef Tally* tally = state.work.tallies + thread
    cdef int64_t k, first = chunk * job.chunk_size, proposed = 0, steps = 0
    cdef Choice choice
    cdef Move* step = &choice.step
    cdef bint moves
    cdef uint8_t status = DUE
    for k in range(first, min(first + job.chunk_size, <int64_t>job.batch_size)):
        step.node = job.batch[k]
        prefetch_visits(kind, state, job.batch + k, job.batch_size - k)
        moves = choose_move(family, kind, state, &job.rules, tally, &choice)
        steps += state.rows.stop[step.node] - state.rows.start[step.node] + 8
        if not job.opening:
            status = calm(&job.waking, lead_in_links(family, state, step.node, choice.lead))
        if job.proposing:
            job.statuses[k] = status
            job.proposals[first + proposed] = choice.step
            proposed += moves
            continue
        job.waking.status[step.node] = status
        if moves:
            if not job.opening:
                wake_neighbours(kind, False, &job.waking, state, step)
            move(family, state, step, tally)
            job.moves += 1
            job.gained += choice.improvement
    if job.proposing:
        job.n_proposed[chunk] = <int32_t>proposed
    for k in range(0 if job.opening or job.fits_cache else proposed):
        if k + 1 < proposed:
            prefetch_statuses(&job.waking, state.rows, job.proposals[first + k + 1].node)
        wake_neighbours(kind, True, &job.waking, state, job.proposals + first + k)
    heed(state.work, thread, steps)
    return 0


cdef inline int visit_rows(Family family, Visits* job, int64_t chunk, int thread) except -1 nogil:
    cdef Kind kind = job.state.rows.kind
    if kind == PLAIN:
        return visit(family, PLAIN, job, chunk, thread)
    return visit(family, kind, job, chunk, thread)


cdef inline int visit_chunk(void* context, int64_t chunk, int thread) except -1 nogil:
    # One loop, compiled once more for each family whose gain is only a few instructions.
    cdef Visits* job = <Visits*>context
    cdef Family family = job.state.objective.family
    if family == RANK_ONE:
        return visit_rows(RANK_ONE, job, chunk, thread)
    if family == RANK_TWO:
        return visit_rows(RANK_TWO, job, chunk, thread)
    if family == RATIO:
        return visit_rows(RATIO, job, chunk, thread)
    if family == THREE_TOTALS:
        return visit_rows(THREE_TOTALS, job, chunk, thread)
    return visit(family, job.state.rows.kind, job, chunk, thread)
