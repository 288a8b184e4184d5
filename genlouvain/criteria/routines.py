"""A user's function in the form that the core calls: machine code where that can be had."""

import ctypes
import importlib.util
import inspect
import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from .._support.checks import warn
from .bindings import Bindings, bindings_of, data_in, rebound
from .compiling import MOST_SUMS, Shape, machine_code

_FULL_SIGNATURE = "double (int, double *, void *)"
_THREE_NUMBERS = "double (double, double, double)"
_SEVERAL_RESULTS = "int (int, double *, double *, void *)"
# The core knows a signature by its number of arguments, or by 0 if they are three numbers.
_CORE_CODES = {_FULL_SIGNATURE: 3, "double (int, double *)": 2, _THREE_NUMBERS: 0}


@dataclass(frozen=True)
class Routine:
    """A function as it stands for one run. Without an address, the core calls it as Python."""

    in_python: Callable[..., Any]
    parameters: tuple[float, ...] = ()
    address: int = 0
    code: int = _CORE_CODES[_FULL_SIGNATURE]
    data: int = 0
    owners: Any = None  # of what `address` and `data` point to

    def __call__(self, *totals: float) -> Any:
        return self.in_python(*totals, *self.parameters)


class UserFunction:
    """A function that means, compiled or not, what Python would make of it as a run starts.

    A pickled copy keeps the meaning that the original had when it was pickled.
    """

    def __init__(
        self,
        function: Any,
        shape: tuple[int, int, bool],
        compile: bool | None,
        pinned: Bindings | None = None,
    ) -> None:
        if not (is_low_level(function) or callable(function)):
            raise TypeError(f"a criterion takes a function, not {function!r}")
        self.function, self.shape, self.pinned = function, Shape(*shape), pinned or {}
        has_numba = importlib.util.find_spec("numba") is not None
        self.compile = False if compile is None and not has_numba else compile
        if self.shape.n_totals:
            self.routine()  # so that it is refused now, if at all

    @classmethod
    def of_sums(cls, function: Any, n_parameters: int, compile: bool | None) -> Self:
        """How many sums it takes is 0 if its signature does not tell."""
        try:
            taken = list(inspect.signature(in_python(function)).parameters.values())
        except (TypeError, ValueError):
            taken = []
        needed = [one for one in taken if one.default is one.empty]
        is_open = any(one.kind == one.VAR_POSITIONAL for one in taken)
        count = 0 if is_open else max(len(needed) - n_parameters, 0)
        return cls(function, Shape(count, n_parameters), compile)

    def __reduce__(self) -> tuple[Any, ...]:
        pinned = data_in(bindings_of(in_python(self.function))) | self.pinned
        return UserFunction, (self.function, tuple(self.shape), self.compile, pinned)

    @property
    def compiled(self) -> bool:
        return is_low_level(self.function) or self.compile is None or bool(self.compile)

    def routine(self, parameters: Sequence[float] = (), n_totals: int = 0) -> Routine:
        """It gets as many of the `parameters` as it takes."""
        shape = self.shape._replace(n_totals=n_totals or self.shape.n_totals)
        parameters = parameters[: shape.n_parameters]
        if is_low_level(self.function):
            return _adopted(self.function, shape)
        function = in_python(self.function)
        code = self._machine_code(function, shape) if self.compiled else None
        if self.pinned:
            function = rebound(function, self.pinned)
        if code is None:
            return Routine(function, tuple(parameters))
        array = np.array(parameters, np.float64)
        return Routine(
            function, tuple(parameters), code.address, data=array.ctypes.data, owners=(code, array)
        )

    def _machine_code(self, function: Any, shape: Shape) -> Any:
        try:
            return machine_code(function, shape, self.pinned)
        except Exception as error:  # numba has many ways to refuse a function
            if self.compile:
                error.add_note('compile=True needs numba: pip install "genlouvain[numba]"')
                raise
            warn(
                f"numba could not compile the criterion's function ({type(error).__name__}), so "
                "it is called as Python, which is much slower. Pass compile=True to see why, or "
                "compile=False to accept it."
            )
            self.compile = False
            return None


def is_low_level(function: Any) -> bool:
    return isinstance(function, getattr(sys.modules.get("scipy"), "LowLevelCallable", ()))


def in_python(function: Any) -> Any:
    """The function without numba's own wrapper."""
    return getattr(function, "py_func", function)


def _adopted(function: Any, shape: Shape) -> Routine:
    """Take the address out of a `scipy.LowLevelCallable`'s capsule."""
    allowed = [form for form in _CORE_CODES if form != _THREE_NUMBERS or shape.n_totals == 3]
    if shape.gives_several:
        allowed = [_SEVERAL_RESULTS]
    if function.signature not in allowed:
        raise ValueError(
            f"the LowLevelCallable is {function.signature!r}; it must be one of {allowed}"
        )
    capsule = tuple.__getitem__(function, 0)
    address = _capsule_api("GetPointer", ctypes.c_char_p)(capsule, function.signature.encode())
    data = _capsule_api("GetContext")(capsule) or 0

    def failed(*totals: float) -> float:  # one that gives a number is asked only after it has
        return math.nan

    def several(*totals: float) -> tuple[float, ...]:
        given, results = np.array(totals, np.float64), np.zeros(MOST_SUMS)
        call = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_int, *[ctypes.c_void_p] * 3)(address)
        count = call(len(given), given.ctypes.data, results.ctypes.data, data)
        return tuple(results[: max(count, 0)].tolist())

    code = _CORE_CODES.get(function.signature, Routine.code)
    return Routine(several if shape.gives_several else failed, (), address, code, data, function)


def _capsule_api(name: str, *arguments: Any) -> Any:
    prototype = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, *arguments)
    return prototype((f"PyCapsule_{name}", ctypes.pythonapi))
