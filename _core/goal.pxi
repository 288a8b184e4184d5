# The Python face of an objective: one constructor for each family of criteria.

@cython.final
cdef class Goal:
    """What the engine maximises."""

    cdef Objective objective
    cdef object source  # keeps alive whatever `objective` points to
    cdef object floors
    cdef object error   # what a formula in Python raised

    @staticmethod
    cdef Goal create(Family family, int width, bint concurrent, source):
        cdef Goal goal = Goal.__new__(Goal)
        goal.objective.family = family
        goal.objective.width = width
        goal.objective.concurrent = concurrent
        goal.source = source
        return goal

    @staticmethod
    def linear(const double[:, ::1] coupling):
        cdef int width = coupling.shape[0]
        cdef Family family = RANK_ONE if width == 1 else RANK_TWO if width == 2 else LINEAR
        cdef Goal goal = Goal.create(family, width, True, coupling.base)
        goal.objective.coupling = &coupling[0, 0]
        return goal

    @staticmethod
    def ratio(double bonus, double least_mass):
        cdef Goal goal = Goal.create(RATIO, 1, True, None)
        goal.objective.bonus, goal.objective.dust = bonus, least_mass / 2
        return goal

    @staticmethod
    def function(
        formula, const double[::1] floors, double sign, size_t address, int arguments, size_t data
    ):
        """`formula(inside, *masses)`; `address`, unless 0, is the same thing in machine code."""
        cdef Family family = THREE_TOTALS if floors.shape[0] == 3 else FUNCTION
        cdef Goal goal = Goal.create(family, floors.shape[0] - 1, address != 0, formula)
        goal.floors = floors.base
        goal.objective.floors, goal.objective.sign = &floors[0], sign
        goal.objective.formula, goal.objective.arguments = <void*>address, arguments
        goal.objective.data = <void*>data
        if not address:
            goal.objective.formula, goal.objective.arguments = <void*>call_in_python, 3
            goal.objective.data = <void*>goal
        return goal

    @staticmethod
    def coupled():
        return Goal.create(COUPLED, 1, False, None)

    @staticmethod
    def incremental(driver, int width):
        """`driver` has `init(level)`, `remove`, `insert`, `gain` and `value(level)`."""
        cdef Goal goal = Goal.create(INCREMENTAL, width, False, driver)
        goal.objective.data = <void*>driver
        return goal

    @property
    def concurrent(self):
        """Whether threads can share it."""
        return self.objective.concurrent

    @property
    def is_local(self):
        """Whether a gain depends on the two communities alone."""
        return self.objective.family <= FUNCTION

    @property
    def is_coupled(self):
        return self.objective.family == COUPLED

    cdef int raise_failure(self, const Objective* used) except -1:
        cdef int t
        if self.error is not None:
            try:
                raise self.error
            finally:
                self.error = None
        totals = [used.culprit[t] for t in range(used.width + 1)]
        # Compiled code cannot raise, so the Python form is asked for the exception.
        result = self.source(*totals)
        raise ValueError(
            f"the criterion's function gave {result} for a community with totals {tuple(totals)} "
            "(inside, size, volume, then your own); it must give a finite number for every one"
        )


cdef double call_in_python(int count, double* totals, void* data) noexcept nogil:
    cdef int t
    with gil:
        try:
            return (<Goal>data).source(*[totals[t] for t in range(count)])
        except BaseException as error:
            (<Goal>data).error = error
            return NAN
