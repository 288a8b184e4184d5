# Finds the best place for one node.

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int32_t, int64_t, uint64_t

from machine.chance cimport mix, uniform
from machine.system cimport bits_of, tagged, unlikely
from criteria.objective cimport Move, gain, is_linear, lift, lower, rank
from data.rows cimport Kind
from data.state cimport ALONE, FUNCTION, Family, Probe, State
from data.tally cimport Tally, close_tally, collect, collect_first, open_node


cdef struct Rules:
    bint keep_count    # no community may appear or vanish
    bint wander        # any good move may be taken, not only the best
    double caution     # multiplies a null model while offers are ranked; a move must still gain
    double inertia     # to leave company, a node must gain this share of what is at stake
    double margins[2]  # that share, or rounding's: for a node alone, and in company
    uint64_t salt


cdef struct Choice:
    Move step
    double improvement
    double lead  # of the best place over the next best


cdef inline int weigh(
    Family family, Kind kind, const State* state, const Probe* probe, Tally* tally, int64_t k,
    double* offer,
) except -1 nogil:
    # Collecting as we go saves a loop, but a family that reads the tally needs it closed.
    cdef double links = tally.links[k] if family > FUNCTION else collect(kind, tally, k)
    return gain(family, state, probe, tally.communities[k], links, offer)


cdef inline int best_offer(
    Family family, Kind kind, const State* state, const Probe* probe, Tally* tally,
    uint64_t salt, double* runner_up,
) except -1 nogil:
    """The position in the tally of the best other community.

    The position replaces the last bits of each gain, so one maximum finds the winner without a
    branch, and the salt settles ties at random.
    """
    cdef int64_t k, size = tally.size, mask = 0xFF
    while unlikely(mask < size):
        mask = 2 * mask + 1
    cdef int64_t flip = <int64_t>salt & mask
    cdef double offer, best = -INFINITY, second = -INFINITY
    for k in range(1, size):
        weigh(family, kind, state, probe, tally, k, &offer)
        if not is_linear(family):
            tally.gains[k] = offer
        offer = tagged(offer, mask, k ^ flip)
        second = max(second, min(best, offer))
        best = max(best, offer)
    runner_up[0] = second
    k = (bits_of(best) & mask) ^ flip
    return k if 0 < k < size else 1  # a gain that overflowed has no tag


cdef inline int good_offer(
    Family family, Kind kind, const State* state, const Probe* probe, Tally* tally, uint64_t salt
) except -1 nogil:
    """As `best_offer`, but each improvement is first shrunk by a random factor."""
    cdef int k, choice = 1
    cdef double appeal, best = -INFINITY
    for k in range(1, tally.size):
        weigh(family, kind, state, probe, tally, k, tally.gains + k)
        appeal = (tally.gains[k] - probe.stay) * uniform(mix(salt + k))
        if appeal > best:
            best, choice = appeal, k
    return choice


cdef inline bint accepts(
    const Rules* rules, const Probe* probe, double offer, bint accompanied
) noexcept nogil:
    # The margin is local, so that light parts of a graph are judged as finely as heavy ones.
    return offer - probe.stay > rules.margins[accompanied] * (probe.noise + fabs(offer))


cdef inline void set_margins(Rules* rules, bint sideways) noexcept nogil:
    """With `sideways`, a node that leaves no community empty may move for no gain."""
    rules.margins[False] = 1e-13
    rules.margins[True] = -1e-13 if sideways else max(1e-13, rules.inertia)


cdef inline int choose_move(
    Family family, Kind kind, const State* state, const Rules* rules, Tally* tally, Choice* choice
) except -1 nogil:
    """Complete `choice`, whose node is set, and return whether to make its move."""
    cdef Move* step = &choice.step
    cdef Probe probe, wary
    cdef double offer = -INFINITY, runner_up = -INFINITY
    cdef int64_t k
    cdef bint accompanied = state.population[state.labels[step.node]] > 1
    cdef uint64_t salt = (rules.salt * (<uint64_t>step.node + 1)) >> 32
    choice.lead, step.target, step.target_links = 0, ALONE, 0
    if rules.keep_count and not accompanied:
        return False
    open_node(
        kind, tally, state.rows, step.node, state.labels, state.count
    )
    if family > FUNCTION:
        close_tally(kind, tally)
    step.own_links = tally.links[0] if family > FUNCTION else collect_first(kind, tally)
    lift(family, state, &probe, step.node, tally, step.own_links)
    if tally.size > 1:
        if unlikely(rules.wander):
            k = good_offer(family, kind, state, &probe, tally, salt)
        elif is_linear(family):
            for k in range(rank(family, state)):
                wary.terms[k] = probe.terms[k] * rules.caution
            k = best_offer(family, kind, state, &wary, tally, salt, &runner_up)
        else:
            k = best_offer(family, kind, state, &probe, tally, salt, &runner_up)
        step.target, step.target_links = tally.communities[k], tally.links[k]
        if is_linear(family):
            gain(family, state, &probe, step.target, step.target_links, &offer)
        else:
            offer = tally.gains[k]
    if unlikely((probe.alone > max(offer, probe.stay - probe.noise * 1e-13)) & accompanied):
        if not rules.keep_count:
            offer, step.target, step.target_links = probe.alone, ALONE, 0
    lower(family, state, step.node, step.own_links)
    choice.improvement = offer - probe.stay
    choice.lead = max(
        probe.stay - max(offer, probe.alone), offer - max(probe.stay, max(runner_up, probe.alone))
    )
    return accepts(rules, &probe, offer, accompanied)
