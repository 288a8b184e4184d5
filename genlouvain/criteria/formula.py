"""Turns a user's function of a community's totals into something that the core can call."""

import ctypes
import importlib.util
import inspect
import math
import sys
from collections.abc import Callable
from typing import Any

from .. import _core
from .._core.function import Function
from .._support.checks import warn
from .._support.types import Floats

_STANDARD = ["inside", "size", "volume"]
_FULL_SIGNATURE = "double (int, double *, void *)"
_THREE_NUMBERS = "double (double, double, double)"
_CORE_CODES = {_FULL_SIGNATURE: 3, "double (int, double *)": 2, _THREE_NUMBERS: 0}


class Formula:
    """A function as Python and, where it can be had, as the address of machine code."""

    def __init__(
        self, function: Any, extras: list[str], negated: bool, compile: bool | None
    ) -> None:
        self._arguments = function, extras, negated, compile
        self.sign = -1.0 if negated else 1.0
        self.address = self.data = 0
        self.signature = _FULL_SIGNATURE
        if isinstance(function, getattr(sys.modules.get("scipy"), "LowLevelCallable", ())):
            self.extras = extras
            self._adopt(function)
            return
        if not callable(function):
            raise TypeError(f"from_function takes a function, not {function!r}")
        self.in_python = getattr(function, "py_func", function)  # numba's own wrapper
        self.extras = _in_signature_order(self.in_python, extras)
        if compile or (compile is None and importlib.util.find_spec("numba")):
            self._compile(required=bool(compile))

    def __reduce__(self) -> tuple[Any, ...]:
        return Formula, self._arguments

    def objective(self, floors: Floats) -> _core.Objective:
        code = _CORE_CODES[self.signature]
        return Function(self, floors, self.sign, self.address, code, self.data)

    def __call__(self, *totals: float) -> float:
        return self.in_python(*totals)

    def _compile(self, required: bool) -> None:
        try:
            self._machine_code = _with_numba(self.in_python, len(_STANDARD) + len(self.extras))
        except Exception as error:  # numba has many ways to refuse a function
            if required:
                error.add_note('compile=True needs numba: pip install "genlouvain[numba]"')
                raise
            warn(
                f"numba could not compile the criterion's function ({type(error).__name__}), so "
                "it is called as Python, which is much slower. Pass compile=True to see why, or "
                "compile=False to accept it."
            )
        else:
            self.address = self._machine_code.address

    def _adopt(self, function: Any) -> None:
        """Take the address out of a `scipy.LowLevelCallable`'s capsule."""
        allowed = [form for form in _CORE_CODES if form != _THREE_NUMBERS or not self.extras]
        if function.signature not in allowed:
            raise ValueError(
                f"the LowLevelCallable is {function.signature!r}; it must be one of {allowed}"
            )
        self.signature = function.signature
        capsule = tuple.__getitem__(function, 0)
        self.address = _capsule_api("GetPointer", ctypes.c_char_p)(
            capsule, function.signature.encode()
        )
        self.data = _capsule_api("GetContext")(capsule) or 0
        self.in_python = lambda *totals: math.nan  # asked only once the C function has failed


def _capsule_api(name: str, *arguments: Any) -> Any:
    prototype = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, *arguments)
    return prototype((f"PyCapsule_{name}", ctypes.pythonapi))


def _in_signature_order(function: Callable[..., float], extras: list[str]) -> list[str]:
    """The quantities' names in the order that the function takes them."""
    try:
        signature = inspect.signature(function)
    except ValueError:  # a function written in C need not have one
        return extras
    try:
        signature.bind(*_STANDARD, *extras)
    except TypeError:
        raise TypeError(
            f"the function must take ({', '.join(_STANDARD + extras)}), not {signature}"
        ) from None
    named = list(signature.parameters)[len(_STANDARD) :][: len(extras)]
    return named if set(named) == set(extras) else extras


def _with_numba(function: Callable[..., float], count: int) -> Any:
    import numba
    from numba import types
    from numba.np.unsafe.ndarray import to_fixed_tuple

    as_tuple: Any = to_fixed_tuple  # its annotation has an argument that numba supplies
    compiled = numba.njit(types.float64(*[types.float64] * count), boundscheck=True)(function)

    @numba.cfunc(types.float64(types.intc, types.CPointer(types.float64), types.voidptr))
    def entry(length: int, totals: Any, data: Any) -> float:
        try:
            return compiled(*as_tuple(numba.carray(totals, count), count))
        except Exception:
            return math.nan  # the core stops, and the Python form is asked for the exception

    return entry
