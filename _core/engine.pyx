"""The compiled phases of the Louvain method, generic over the criterion.

Every method of `Engine` runs one phase on one level, without the GIL.
"""

cimport cython
from libc.math cimport NAN
from libc.stdint cimport UINT32_MAX, int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

cimport machine.system as system
from phases.aggregating cimport aggregate
from machine.arena cimport Arena, release, take
from machine.chance cimport draw, permute
from machine.system cimport OPENMP, omp_get_max_threads
from phases.moving.passes cimport Moving, move_nodes
from criteria.objective cimport Move, gain, is_linear, level_value, lift, lower, move, open_state
from machine.pulse cimport Pulse, beat
from phases.refining cimport refine
from phases.resizing cimport Resizing, appraise, resize
from data.rows cimport COUNTED, PLAIN, WEIGHTED, Rows, entry_value, row_length
from phases.splitting cimport split
from data.state cimport (
    ALONE,
    COUPLED,
    FUNCTION,
    INCREMENTAL,
    LINEAR,
    MAX_WIDTH,
    RANK_ONE,
    RANK_TWO,
    RATIO,
    THREE_TOTALS,
    Family,
    Objective,
    Probe,
    State,
)
from data.tally cimport Tally, tally_node
from data.workspace cimport Workspace, heed_while_waiting, make_tallies

import numpy as np

include "data/level.pxi"
include "goal.pxi"

OPENMP_VERSION = OPENMP
MAX_MASSES = MAX_WIDTH


def default_threads():
    """The cores that this process may use, unless OpenMP has been told another number."""
    return omp_get_max_threads()


def let_helpers_retire(bint allowed):
    """Tests forbid it, or on a busy machine they would compare one thread with one."""
    system.helpers_retire = allowed


def release_threads():
    """Dismiss the calling thread's OpenMP pool. The next parallel phase starts a new one."""
    system.release_threads()


@cython.final
cdef class Engine:
    """One search's threads, memory and random stream.

    It serves one Python thread at a time, and is of no further use once a phase has raised.
    """

    cdef Workspace work
    cdef Arena memory
    cdef Objective objective
    cdef State state
    cdef Goal goal
    cdef int32_t capacity

    def __cinit__(self, Goal goal not None, int32_t n, int threads, uint64_t seed):
        self.goal, self.objective, self.capacity = goal, goal.objective, n
        self.work.threads, self.work.stream = max(threads, 1), seed
        self.work.team.poll, self.work.team.poll_context = heed_while_waiting, &self.work
        make_tallies(&self.work, &self.memory, n)

    def __dealloc__(self):
        release(&self.work.scratch)
        release(&self.memory)

    cdef int admit(self, Level level) except -1:
        if level is None or level.rows.n > self.capacity or level.width != self.objective.width:
            raise ValueError("the level does not fit this engine")
        return 0

    cdef object open(self, Level level, labels):
        """Open a state on a copy of `labels`, or on singletons, and return that copy."""
        cdef int32_t[::1] copy
        self.admit(level)
        copy = np.arange(level.rows.n, dtype=np.int32) if labels is None else labels.copy()
        check_ids(copy, level.rows.n, level.rows.n)
        if self.objective.family == INCREMENTAL:
            self.goal.source.init(level)
        with nogil:
            open_state(&self.state, &self.work, &self.objective, &level.rows, &copy[0])
        return copy.base

    cdef int close(self) except -1:
        release(&self.work.scratch)
        if self.objective.failed:
            self.goal.raise_failure(&self.objective)
        return 0

    def cancel(self):
        """Make the phase that another thread is running raise KeyboardInterrupt."""
        self.work.pulse.cancelled = True

    def draw(self):
        """64 random bits."""
        return draw(&self.work.stream)

    def permutation(self, int32_t n):
        cdef int32_t[::1] items = np.empty(n, np.int32)
        permute(&items[0], n, &self.work.stream)
        return items.base

    def value(self, Level level):
        """The value of the partition whose communities are the level's nodes."""
        cdef double value
        self.admit(level)
        if self.objective.family == INCREMENTAL:
            return self.goal.source.value(level)
        with nogil:
            value = level_value(&self.objective, &level.rows)
        self.close()
        return value

    def move(
        self, Level level, start, const uint8_t[::1] due, double tolerance, bint keep_count,
        bint wander, double inertia, on_pass,
    ):
        """Move nodes from `start`; return their labels, the passes, the moves and the gain."""
        cdef Moving job
        labels = self.open(level, start)
        job.visits.state, job.tolerance, job.due = &self.state, tolerance, NULL
        if due is not None:
            if due.shape[0] != level.rows.n:
                raise ValueError(f"expected {level.rows.n} flags")
            job.due = &due[0]
        job.visits.rules.keep_count, job.visits.rules.wander = keep_count, wander
        job.visits.rules.inertia = inertia if is_linear(self.objective.family) else 0
        job.on_pass = NULL if on_pass is None else <void*>on_pass
        with nogil:
            move_nodes(&job)
        self.close()
        return labels, job.passes, job.visits.moves, job.visits.gained

    def split(self, Level level, const int32_t[::1] labels, bint signed_edges):
        """The communities' connected parts, numbered by their lowest node, and how many."""
        self.admit(level)
        check_ids(labels, level.rows.n, level.rows.n)
        cdef int32_t[::1] parts = np.empty(level.rows.n, np.int32)
        cdef int32_t count
        with nogil:
            count = split(&self.work, &level.rows, &labels[0], signed_edges, &parts[0])
        self.close()
        return parts.base, count

    def refine(self, Level level, const int32_t[::1] within, double theta):
        """Labels of well-knit parts of the communities in `within`, and how many there are."""
        labels = self.open(level, None)
        check_ids(within, level.rows.n, level.rows.n)
        with nogil:
            refine(&self.state, &within[0], theta)
        self.close()
        return renumber(labels)

    def contract(self, Level level, labels, int32_t count):
        """The level whose nodes are the communities 0 to `count` - 1."""
        cdef const int32_t[::1] ids = labels
        cdef Level coarse = Level.__new__(Level)
        self.admit(level)
        check_ids(ids, level.rows.n, min(count, level.rows.n))
        if not 0 <= count <= level.rows.n:
            raise ValueError("a level cannot have more communities than nodes")
        coarse.rows.n, coarse.width = count, level.width
        with nogil:
            aggregate(&self.work, &level.rows, &ids[0], level.width, &coarse.rows, &coarse.memory)
        self.close()
        coarse._membership = level.project(labels)
        return coarse

    def appraise(self, Level level, start):
        """Each node's gain from leaving its community or, with no `start`, from its best merge."""
        _labels = self.open(level, start)
        cdef double[::1] gains = np.empty(level.rows.n)
        cdef Resizing job = Resizing(&self.state, start is None, NULL, &gains[0])
        with nogil:
            appraise(&job)
        self.close()
        return gains.base

    def resize(
        self, Level level, start, const int32_t[::1] within, const int32_t[::1] ranking,
        double least_gain, int32_t goal,
    ):
        """Make those moves for the ranked nodes; return the labels and the number in use."""
        labels = self.open(level, start)
        cdef Resizing job = Resizing(&self.state, start is None, NULL, NULL)
        if within is not None:
            check_ids(within, level.rows.n, level.rows.n)
            job.within = &within[0]
        check_ids(ranking, ranking.shape[0], level.rows.n)
        with nogil:
            resize(&job, &ranking[0], ranking.shape[0], least_gain, goal)
        self.close()
        return renumber(labels)

    def walk(self, Level level, start, steps):
        """Make moves, and return for each the gain that the criterion claims for it.

        A step is a node and a node whose community it joins, or -1 to leave it alone.
        """
        cdef Family family = self.objective.family
        cdef Tally* tally = self.work.tallies
        cdef Probe probe
        cdef Move step
        cdef int32_t k
        cdef double offer
        labels = self.open(level, start)
        gains = []
        for node, host in steps:
            step = Move(range(level.rows.n)[node], ALONE if host < 0 else labels[host], 0, 0)
            is_alone = self.state.population[labels[node]] == 1
            if step.target == labels[node] or (host < 0 and is_alone):
                raise ValueError(f"node {node} is there already")
            tally_node(tally, &level.rows, step.node, self.state.labels)
            step.own_links = tally.links[0]
            for k in range(tally.size):
                if tally.communities[k] == step.target:
                    step.target_links = tally.links[k]
            lift(family, &self.state, &probe, step.node, tally, step.own_links)
            offer = probe.alone
            if step.target != ALONE:
                gain(family, &self.state, &probe, step.target, step.target_links, &offer)
            lower(family, &self.state, step.node, step.own_links)
            move(family, &self.state, &step, tally)
            gains.append(offer - probe.stay)
        self.close()
        return gains


def renumber(const int32_t[::1] labels, int32_t limit=0):
    """Labels renamed 0, 1, ... as they first appear, and how many there are.

    They must be below `limit` or below their own number.
    """
    cdef int32_t node, name, count = 0, n = labels.shape[0]
    check_ids(labels, n, max(n, limit))
    cdef int32_t[::1] names = np.zeros(max(n, limit), np.int32)
    cdef int32_t[::1] result = np.empty(n, np.int32)
    with nogil:
        for node in range(n):
            name = names[labels[node]]
            count += name == 0
            name = <int32_t>system.select(name == 0, count, name)
            names[labels[node]] = name
            result[node] = name - 1
    return result.base, count
