# Local moving: nodes go where they gain most, pass after pass, until a pass gains too little.
#
# A pass visits the nodes that are due, a batch at a time. On a large level threads propose the
# batch's moves, and the leader then confirms them. Batches depend on the graph alone, so the
# thread count cannot change a result.

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memset

from machine.arena cimport Arena, take
from machine.chance cimport draw
from phases.moving.choosing cimport set_margins
from machine.system cimport team_for, team_lead
from phases.moving.mirror cimport LOG_LENGTH, Log, make_mirrors
from criteria.family cimport CONFIRM, VISIT, Move
from data.ordering cimport group_by_length, visiting_order
from data.rows cimport Rows
from data.state cimport State
from phases.moving.visiting cimport Changes, Visits
from phases.moving.waking cimport DUE, IN_BATCH, RESTLESS, lowest_lead
from data.workspace cimport is_worth_threads, new_ids


cdef enum:
    MAX_PASSES = 200  # ends a level even if the criterion's gains contradict each other
    # Criteria that count edges tie all the time. Drifting across ties for a few passes opens
    # moves that gain, and adds 1 to 5% to what Zahn-Condorcet and Goldberg reach.
    SIDEWAYS_PASSES = 3
    # Among singletons, the best offer often comes from a group that merely formed first. Ranking
    # by a heavier null model until every node has had a turn leads to better optima.
    OPENING_CAUTION = 3
    SMALL_LEVEL = 2000        # entries
    MIRRORED_NODES = 1 << 18


cdef struct Moving:
    Visits visits       # the caller sets its state, and the rules that it asks for
    double tolerance    # stop at a pass that gains less than this share of the gain so far
    const uint8_t* due  # if set, which nodes to begin with
    void* on_pass       # a Python callable, or NULL
    int passes
    int32_t* order
    int32_t batch_limit


cdef inline int visit_task(void* visits, int64_t chunk, int thread) except -1 nogil:
    return (<Visits*>visits).family.kernels(VISIT, visits, chunk, thread)


cdef inline int run_batch(Moving* job) except -1 nogil:
    cdef Visits* visits = &job.visits
    cdef int64_t k, chunks = (visits.batch_size + visits.chunk_size - 1) // visits.chunk_size
    for k in range(visits.batch_size if visits.proposing else 0):
        visits.waking.status[visits.batch[k]] = IN_BATCH
    team_for(&visits.state.work.team, visit_task, visits, chunks)
    return visits.family.kernels(CONFIRM, visits, chunks, 0) if visits.proposing else 0


cdef inline int run_pass(Moving* job) except -1 nogil:
    cdef Visits* visits = &job.visits
    cdef int32_t n = visits.state.rows.n, limit = job.batch_limit, position = 0, size, node
    cdef const uint8_t* status = visits.waking.status
    cdef const int32_t* order = job.order
    cdef int32_t* batch = visits.batch
    visits.rules.salt = visits.waking.salt = draw(&visits.state.work.stream) | 1
    while position < n and not visits.state.objective.failed:
        visits.opening &= 4 * visits.moves >= position
        visits.rules.trust = 1.0 / OPENING_CAUTION if visits.opening else 1
        size = 0
        while position < n and size < limit:
            node = batch[size] = order[position]
            size += status[node] == DUE
            position += 1
        visits.batch_size = size
        run_batch(job)
    return 0


cdef inline int run_passes(void* context) except -1 nogil:
    cdef Moving* job = <Moving*>context
    cdef Visits* visits = &job.visits
    cdef const Rows* rows = visits.state.rows
    cdef bint is_small = rows.entries <= SMALL_LEVEL, sideways
    cdef bint opens = visits.state.count == rows.n and job.due == NULL and not is_small
    cdef double before, too_little
    cdef int64_t moves
    while job.passes < MAX_PASSES:
        before, moves = visits.gained, visits.moves
        # A move also changes totals that distant nodes see. A small level can afford to look.
        if is_small:
            memset(visits.waking.status, DUE, rows.n)
        sideways = job.passes < SIDEWAYS_PASSES and not visits.rules.inertia
        visits.opening = opens
        set_margins(&visits.rules, sideways)
        run_pass(job)
        job.passes += 1
        if job.on_pass != NULL:
            with gil:
                (<object>job.on_pass)(job.passes, rows.n, visits.moves - moves)
        too_little = 0 if is_small else job.tolerance * visits.gained
        if visits.moves == moves and not opens:
            break
        if visits.gained - before <= too_little and not sideways:
            break
        opens = False
    return 0


cdef inline int prepare_proposals(Moving* job) except -1 nogil:
    """Return how many threads will make them."""
    cdef Visits* visits = &job.visits
    cdef State* state = visits.state
    cdef Arena* scratch = &state.work.scratch
    job.batch_limit = max(192, min(state.rows.n // 128, 4096))
    visits.chunk_size = max(32, job.batch_limit // 32)
    cdef int chunks = job.batch_limit // visits.chunk_size + 1
    cdef int threads = min(state.work.threads, chunks) if state.objective.concurrent else 1
    visits.proposals = <Move*>take(scratch, job.batch_limit, sizeof(Move), False)
    visits.n_proposed = new_ids(state.work, chunks, False)
    visits.statuses = <uint8_t*>take(scratch, job.batch_limit, 1, False)
    visits.fits_cache = state.rows.n <= MIRRORED_NODES
    visits.changes = Changes(NULL, 15 if job.batch_limit <= 512 else 18, 0)
    visits.changes.batches = <uint8_t*>take(scratch, 1 << visits.changes.bits, 1, True)
    if visits.fits_cache and threads > 1 and visits.family.in_records:
        visits.mirrors = make_mirrors(state, threads - 1)
        visits.log = Log(<Move*>take(scratch, LOG_LENGTH, sizeof(Move), False), 0)
    return threads


cdef inline int move_nodes(Moving* job) except -1 nogil:
    cdef Visits* visits = &job.visits
    cdef State* state = visits.state
    cdef const Rows* rows = state.rows
    cdef int32_t node
    cdef int threads = 1
    job.passes, visits.moves, visits.gained = 0, 0, 0
    job.order = new_ids(state.work, rows.n, False)
    visiting_order(job.order, rows.n, &state.work.stream)
    visits.waking.unit = lowest_lead(rows)
    visits.waking.status = <uint8_t*>take(&state.work.scratch, rows.n, 1, False)
    memset(visits.waking.status, DUE, rows.n)
    for node in range(0 if job.due == NULL else rows.n):
        visits.waking.status[node] = DUE if job.due[node] else RESTLESS

    # A formula in Python takes the same batches on one thread, so compiling changes no result.
    visits.proposing = (
        visits.family.in_batches and is_worth_threads(rows.entries) and rows.n >= 4096
    )
    visits.fits_cache, visits.mirrors = False, NULL
    if visits.proposing:
        threads = prepare_proposals(job)
    else:
        job.batch_limit = visits.chunk_size = 64
        if rows.n >= 4096:
            group_by_length(job.order, rows)
    visits.batch = new_ids(state.work, job.batch_limit + 1, False)
    return team_lead(&state.work.team, threads, rows.entries, run_passes, job)
