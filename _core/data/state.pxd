# The types that the families of criteria share. objective.pxd gives their interface.

from libc.stdint cimport int32_t, int64_t

from data.rows cimport Rows
from data.tally cimport Tally
from data.workspace cimport Workspace


cdef enum Family:
    RANK_ONE      # linear.pxd, with the loops over masses unrolled
    RANK_TWO
    LINEAR
    RATIO         # separable.pxd, with its function inlined
    THREE_TOTALS  # and with the loops over inner value, size and volume unrolled
    FUNCTION
    COUPLED       # coupled.pxd
    INCREMENTAL   # incremental.pxd


cdef enum:
    MAX_WIDTH = 64  # masses a node
    ALONE = -1      # as a target: a new community


# A community's value from its inner value and its masses, in the forms that SciPy's
# LowLevelCallable has made customary.
ctypedef double (*Formula)(int count, double* totals, void* data) noexcept nogil
ctypedef double (*ArrayFormula)(int count, double* totals) noexcept nogil
ctypedef double (*ThreeNumberFormula)(double inside, double size, double volume) noexcept nogil


cdef struct Objective:
    Family family
    int width               # masses a node
    bint concurrent         # whether several threads may ask for gains at once
    const double* coupling  # linear: a symmetric width-by-width matrix
    double bonus            # ratio: what a community is worth for existing
    double dust             # ratio: a mass up to this is what rounding left of none
    void* formula           # function
    int arguments           # function: 3 for a Formula, 2 for an ArrayFormula, 0 for three numbers
    double sign             # function: -1 if it is to be minimised
    void* data              # function: its last argument; incremental: the Python object
    const double* floors    # function: the least that each total can truly be
    int64_t failed          # function: it gave no finite value for `culprit`
    double culprit[MAX_WIDTH + 1]


cdef struct State:
    Objective* objective
    Workspace* work
    const Rows* rows
    int32_t* labels
    int32_t* population  # how many of this level's nodes each community has
    double* totals       # one record of `stride` numbers a community
    int64_t stride
    int32_t count        # communities in use
    int32_t* vacant      # a stack of the others; NULL while threads share the state
    void* ledger         # coupled: the totals between communities


# A node that has been lifted out of its community to see where it would do best.
cdef struct Probe:
    int32_t node
    const Tally* tally
    double stay    # the gain of going back,
    double alone   # of a new community,
    double noise   # and the rounding error that these may hold
    double terms[MAX_WIDTH + 1]  # what the family works out once for all its gains


cdef inline double* totals_of(const State* state, int32_t community) noexcept nogil:
    return state.totals + community * state.stride
