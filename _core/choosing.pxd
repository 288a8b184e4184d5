# Finds the best place for one node.

from libc.math cimport INFINITY, fabs
from libc.stdint cimport INT64_MIN, int32_t, int64_t, uint64_t

from chance cimport mix, uniform
from machine cimport ordinal
from objective cimport Move, gain, lift, lower
from state cimport ALONE, Family, Probe, State
from tally cimport Tally, tally_node


cdef struct Rules:
    bint keep_count  # no community may appear or vanish
    bint sideways    # a node that leaves no community empty may move for no gain
    bint wander      # any good move may be taken, not only the best
    uint64_t salt


cdef inline int best_offer(
    Family family, const State* state, const Probe* probe, Tally* tally, uint64_t salt
) except -1 nogil:
    """The position in the tally of the best other community; its gain is in `tally.gains`.

    The position replaces the last bits of each gain, so one integer maximum finds the winner
    without a branch, and the salt settles ties at random.
    """
    cdef int64_t k, best = INT64_MIN, mask = 0xFF if tally.size <= 0x100 else tally.size
    if tally.size > 0x100:
        for k in range(5):
            mask |= mask >> (1 << k)
    cdef int64_t flip = <int64_t>salt & mask
    for k in range(1, tally.size):
        gain(family, state, probe, tally.communities[k], tally.links[k], tally.gains + k)
        best = max(best, (ordinal(tally.gains[k]) & ~mask) | (k ^ flip))
    return (best & mask) ^ flip


cdef inline int good_offer(
    Family family, const State* state, const Probe* probe, Tally* tally, uint64_t salt
) except -1 nogil:
    """As `best_offer`, but each improvement is first shrunk by a random factor."""
    cdef int k, choice = 1
    cdef double appeal, best = -INFINITY
    for k in range(1, tally.size):
        gain(family, state, probe, tally.communities[k], tally.links[k], tally.gains + k)
        appeal = (tally.gains[k] - probe.stay) * uniform(mix(salt + k))
        if appeal > best:
            best, choice = appeal, k
    return choice


cdef inline bint accepts(
    const Rules* rules, const State* state, const Probe* probe, double offer
) noexcept nogil:
    # The margin is local, so that light parts of a graph are judged as finely as heavy ones.
    cdef double margin = 1e-13 * (probe.noise + fabs(offer))
    cdef bint sideways = rules.sideways & (state.population[state.labels[probe.node]] > 1)
    return offer - probe.stay > margin * (1 - 2 * sideways)


cdef inline int choose_move(
    Family family, const State* state, const Rules* rules, Tally* tally, Move* step,
    double* improvement,
) except -1 nogil:
    """Complete `step`, whose node is set, and return whether to take it."""
    cdef Probe probe
    cdef double offer = -INFINITY
    cdef int32_t k
    cdef bint accompanied = state.population[state.labels[step.node]] > 1
    cdef uint64_t salt = (rules.salt * (<uint64_t>step.node + 1)) >> 32
    if rules.keep_count and not accompanied:
        return False
    tally_node(tally, state.rows, step.node, state.labels)
    step.own_links = tally.links[0]
    lift(family, state, &probe, step.node, tally, step.own_links)
    if tally.size > 1:
        if rules.wander:
            k = good_offer(family, state, &probe, tally, salt)
        else:
            k = best_offer(family, state, &probe, tally, salt)
        offer, step.target, step.target_links = tally.gains[k], tally.communities[k], tally.links[k]
    if (probe.alone > offer) & accompanied & (not rules.keep_count):
        offer, step.target, step.target_links = probe.alone, ALONE, 0
    lower(family, state, step.node, step.own_links)
    improvement[0] = offer - probe.stay
    return accepts(rules, state, &probe, offer)
