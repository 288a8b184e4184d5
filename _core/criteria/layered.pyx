"""Linear criteria on layers, whose masses are sparse.

Masses stand in columns: one or a few for each layer's null model, and for categorical coupling one
for each node. A community is worth its inner value, minus each column's charge times the square of
its total there. A node has masses only in the columns that its members have.
"""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int32_t, int64_t

from criteria.family cimport Family, Kernel, Move, Probe, blank_family
from data.columns cimport Slot, Table, deposit, plan_table, slot_of, withdraw
from data.rows cimport Rows
from data.state cimport Objective, State
from data.summing cimport Sum, add_term, sum_of
from data.tally cimport Tally
from data.workspace cimport Workspace, new_ids, new_sums
from machine.arena cimport take
from machine.pulse cimport beat
from phases.kernels cimport run_kernel

include "criteria/objective.pxi"

# At the default theta, a refinement gives no odds to a gain below this share of the best.
cdef double CONTENDING = 0.8


# The masses of the original nodes, column by column.
cdef struct Columns:
    int64_t count
    int64_t first_repelling  # from here on, charges and masses are never negative
    const int64_t* starts
    const int32_t* nodes
    const double* masses
    const double* charges


# What one of a level's nodes has in one column.
cdef struct Share:
    Table totals
    double mass
    double pull  # what it pays for each unit of a community's total


cdef struct Ledger:
    int64_t* starts  # of each node's shares
    int32_t* others  # how many of them come before those that repel
    Share* shares


# One column's masses, summed by the nodes of a level.
cdef struct Gathered:
    int32_t count
    int32_t* nodes
    double* masses   # by node
    int64_t* column  # by node: one more than the last column that it had a mass in


cdef int open_gathered(Gathered* found, Workspace* work, const Rows* rows) except -1 nogil:
    found.nodes, found.masses = new_ids(work, rows.n, False), new_sums(work, rows.n)
    found.column = <int64_t*>take(&work.scratch, rows.n, sizeof(int64_t), True)
    return 0


cdef int gather(
    Gathered* found, Workspace* work, const Rows* rows, const Columns* columns, int64_t column
) except -1 nogil:
    cdef int64_t entry
    cdef int32_t node
    found.count = 0
    for entry in range(columns.starts[column], columns.starts[column + 1]):
        node = columns.nodes[entry]
        if rows.membership != NULL:
            node = rows.membership[node]
        if found.column[node] != column + 1:
            found.column[node], found.masses[node] = column + 1, 0
            found.nodes[found.count] = node
            found.count += 1
        found.masses[node] += columns.masses[entry]
    return beat(&work.pulse, columns.starts[column + 1] - columns.starts[column])


cdef int open_ledger(State* state) except -1 nogil:
    """Go through the columns twice: to count the shares and slots, and to fill them."""
    cdef const Columns* columns = <Columns*>state.objective.data
    cdef const Rows* rows = state.rows
    cdef Workspace* work = state.work
    cdef Ledger* ledger = <Ledger*>take(&work.scratch, 1, sizeof(Ledger), False)
    cdef int64_t* starts = <int64_t*>take(&work.scratch, <int64_t>rows.n + 2, sizeof(int64_t), True)
    cdef int64_t column, k, node, n_slots = 0
    cdef Gathered found
    cdef Table table
    cdef double mass

    ledger.others = new_ids(work, rows.n, True)
    open_gathered(&found, work, rows)
    for column in range(columns.count):
        gather(&found, work, rows, columns, column)
        if found.count > 1:  # a node that has a column to itself pays the same anywhere
            n_slots += plan_table(&table, found.count, rows.n)
            for k in range(found.count):
                starts[found.nodes[k] + 2] += 1
                ledger.others[found.nodes[k]] += column < columns.first_repelling
    for node in range(rows.n):
        starts[node + 2] += starts[node + 1]
        found.column[node] = 0

    cdef Slot* slots = <Slot*>take(&work.scratch, n_slots, sizeof(Slot), True)
    ledger.shares = <Share*>take(&work.scratch, starts[rows.n + 1], sizeof(Share), False)
    for column in range(columns.count):
        gather(&found, work, rows, columns, column)
        if found.count > 1:
            table.slots = slots
            slots += plan_table(&table, found.count, rows.n)
            for k in range(found.count):
                node = found.nodes[k]
                mass = found.masses[node]
                ledger.shares[starts[node + 1]] = Share(
                    table, mass, 2 * columns.charges[column] * mass
                )
                starts[node + 1] += 1
                deposit(&table, state.labels[node], mass)
    ledger.starts, state.ledger = starts, ledger
    return 0


cdef int value(
    Objective* objective, Workspace* work, const Rows* rows, double* result
) except -1 nogil:
    cdef const Columns* columns = <Columns*>objective.data
    cdef Sum total = Sum(0, 0)
    cdef Gathered found
    cdef int64_t column, k
    cdef double mass
    open_gathered(&found, work, rows)
    for k in range(rows.n):
        add_term(&total, rows.loops[k])
    for column in range(columns.count):
        gather(&found, work, rows, columns, column)
        for k in range(found.count):
            mass = found.masses[found.nodes[k]]
            add_term(&total, -columns.charges[column] * mass * mass)
    result[0] = sum_of(&total)
    return 0


cdef inline void lift(int64_t width, const State* state, Probe* probe) noexcept nogil:
    cdef const Ledger* ledger = <Ledger*>state.ledger
    cdef const Share* share
    cdef int64_t k
    cdef double total
    probe.stay, probe.links_a_gain = 2 * probe.own_links, 1
    probe.noise, probe.terms[0] = fabs(probe.stay), -INFINITY
    for k in range(ledger.starts[probe.node], ledger.starts[probe.node + 1]):
        share = ledger.shares + k
        total = slot_of(&share.totals, probe.own).total
        probe.stay -= share.pull * (total - share.mass)
        probe.noise += fabs(share.pull * total)


cdef inline double bounded_gain(
    const State* state, const Probe* probe, int32_t community, double links, double trust,
    double floor,
) noexcept nogil:
    """The gain or, if that is below `floor`, a bound that shows it.

    A node that spans all layers has as many shares and many neighbours, so reading every share
    for every offer would take time in proportion to the copies times the layers.
    """
    cdef const Ledger* ledger = <Ledger*>state.ledger
    cdef const Share* share = ledger.shares + ledger.starts[probe.node]
    cdef const Share* repelling = share + ledger.others[probe.node]
    cdef const Share* end = ledger.shares + ledger.starts[probe.node + 1]
    cdef double result = 2 * links
    while share < repelling:
        result -= share.pull * slot_of(&share.totals, community).total
        share += 1
    result *= trust
    while share < end:
        result -= share.pull * slot_of(&share.totals, community).total
        share += 1
        if result < floor:
            break
    return result


cdef inline double gain(
    int64_t width, const State* state, const Probe* probe, int32_t community, double links
) noexcept nogil:
    if state.within == NULL:
        return bounded_gain(state, probe, community, links, 1, -INFINITY)
    # A refinement draws among the best offers, so the others need not be worked out.
    cdef double* best = <double*>probe.terms
    cdef double floor = CONTENDING * best[0]
    cdef double result = bounded_gain(state, probe, community, links, 1, floor)
    if result < floor:
        return -INFINITY
    best[0] = max(best[0], result)
    return result


cdef inline double estimate(
    int64_t width, const State* state, const Probe* probe, int32_t community, double links
) noexcept nogil:
    cdef double* best = <double*>probe.terms  # of this probe's estimates so far
    cdef double result = bounded_gain(state, probe, community, links, probe.trust, best[0])
    best[0] = max(best[0], result)
    return result


cdef inline int move(
    int64_t width, State* state, const Move* step, const Tally* tally
) except -1 nogil:
    cdef const Ledger* ledger = <Ledger*>state.ledger
    cdef const Share* share
    cdef int64_t k
    for k in range(ledger.starts[step.node], ledger.starts[step.node + 1]):
        share = ledger.shares + k
        withdraw(&share.totals, state.labels[step.node], share.mass)
        deposit(&share.totals, step.target, share.mass)
    return 0


cdef inline Family layered() noexcept nogil:
    cdef Family family = blank_family()
    family.width = 1
    family.is_local = family.in_batches = True
    family.open, family.value = open_ledger, value
    family.lift, family.gain, family.estimate, family.move = lift, gain, estimate, move
    return family


cdef int kernels(Kernel kernel, void* job, int64_t chunk, int thread) except -1 nogil:
    return run_kernel(layered(), kernel, job, chunk, thread)


cdef class Layered(BaseObjective):
    """Column c has `masses[k]` at `nodes[k]`, for k from `starts[c]` up to `starts[c + 1]`.

    The nodes must be those of the first network, whose own one mass is not read.
    """

    cdef Columns columns

    def __init__(self, starts, nodes, masses, charges, first_repelling):
        cdef int64_t count = len(charges), entries = starts[count]
        self.columns = Columns(
            count,
            first_repelling,
            <const int64_t*>self.hold(starts, "int64", count + 1),
            <const int32_t*>self.hold(nodes, "int32", entries),
            <const double*>self.hold(masses, "float64", entries),
            <const double*>self.hold(charges, "float64", count),
        )
        self.bind(layered(), 1, True, &self.columns)
        self.binding.family.kernels = kernels
