# Changes the number of communities on demand, whether or not that gains: lone nodes join a
# neighbour, or nodes leave to be alone. The caller ranks the nodes by `appraise`, and `resize`
# works down that ranking.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t

from data.lookahead cimport prefetch_visits
from criteria.objective cimport Move, lift, lower, move
from phases.refining cimport join, weigh_joins
from data.rows cimport row_length
from data.state cimport ALONE, RANK_ONE, RATIO, Family, Probe, State
from data.tally cimport Tally, tally_node
from data.workspace cimport heed, parallel_for


cdef enum:
    CHUNK = 256


cdef struct Resizing:
    State* state
    bint merging
    const int32_t* within  # if set, merges stay inside these communities
    double* gains


cdef inline int offer(
    Family family, Resizing* job, Tally* tally, int32_t node, double* result
) except -1 nogil:
    """The gain of a node's merge or departure, -inf if it has none; returns the merge chosen."""
    cdef State* state = job.state
    cdef bint is_alone = state.population[state.labels[node]] == 1
    cdef int32_t k, choice = 0
    cdef Probe probe
    result[0] = -INFINITY
    if job.merging and is_alone:
        for k in range(weigh_joins(family, state, tally, node, job.within)):
            choice = k if tally.gains[k] > result[0] else choice
            result[0] = max(result[0], tally.gains[k])
    elif not job.merging and not is_alone:
        tally_node(tally, state.rows, node, state.labels)
        lift(family, state, &probe, node, tally, tally.links[0])
        lower(family, state, node, tally.links[0])
        result[0] = probe.alone - probe.stay
    return choice


cdef inline int any_offer(Resizing* job, int thread, int32_t node, double* result) except -1 nogil:
    cdef State* state = job.state
    cdef Tally* tally = state.work.tallies + thread
    heed(state.work, thread, row_length(state.rows, node) + 8)
    if state.objective.family == RANK_ONE:
        return offer(RANK_ONE, job, tally, node, result)
    if state.objective.family == RATIO:
        return offer(RATIO, job, tally, node, result)
    return offer(state.objective.family, job, tally, node, result)


cdef inline int appraise_chunk(void* context, int64_t chunk, int thread) except -1 nogil:
    cdef Resizing* job = <Resizing*>context
    cdef int64_t node
    for node in range(chunk * CHUNK, min((chunk + 1) * CHUNK, job.state.rows.n)):
        any_offer(job, thread, <int32_t>node, job.gains + node)
    return 0


cdef inline int appraise(Resizing* job) except -1 nogil:
    """Put every node's offer in `job.gains`."""
    cdef State* state = job.state
    return parallel_for(
        state.work, state.rows, state.objective.concurrent, appraise_chunk, job,
        state.rows.n // CHUNK + 1,
    )


cdef inline int resize(
    Resizing* job, const int32_t* ranking, int32_t length, double least_gain, int32_t goal
) except -1 nogil:
    """Take each ranked node's offer, if still worth `least_gain`, until there are `goal`."""
    cdef State* state = job.state
    cdef Tally* tally = state.work.tallies
    cdef int32_t k, choice
    cdef double offered
    cdef Move step
    for k in range(length):
        if state.count == goal:
            break
        prefetch_visits(state.rows.kind, state, ranking + k, length - k)
        choice = any_offer(job, 0, ranking[k], &offered)
        if offered == -INFINITY or offered < least_gain:
            continue
        if job.merging:
            join(state.objective.family, state, tally, ranking[k], choice)
        else:
            step = Move(ranking[k], ALONE, tally.links[0], 0)
            move(state.objective.family, state, &step, tally)
    return 0
