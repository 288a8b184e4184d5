"""Compiles a user's function with numba, once for each meaning that it has."""

import math
import threading
from collections import OrderedDict
from collections.abc import Hashable
from types import FunctionType
from typing import Any, NamedTuple

from .bindings import Bindings, bindings_of, data_in, fingerprint, rebound

MOST_SUMS = 16  # that a criterion may combine; the core has room for no more
_MOST_KEPT = 64  # compiled functions, of which the least recently used goes first


class Shape(NamedTuple):
    """How a function is called."""

    n_totals: int
    n_parameters: int = 0  # these follow the totals, and are the same in every call of a run
    gives_several: bool = False  # numbers, as a tuple


_kept: OrderedDict[Hashable, tuple[Any, Bindings]] = OrderedDict()
_lock = threading.RLock()


def machine_code(function: Any, shape: Shape, pinned: Bindings) -> Any:
    """A numba `cfunc` that does what the function does at present, reading `pinned` values."""
    bindings = bindings_of(function) | pinned
    key = (
        function.__code__ if isinstance(function, FunctionType) else id(function),
        shape,
        *((path, fingerprint(value)) for path, value in bindings.items()),
    )
    with _lock:
        if key not in _kept:
            # Keeping the values keeps their ids from being used again.
            _kept[key] = _compile(function, shape, data_in(bindings)), bindings
            if len(_kept) > _MOST_KEPT:
                _kept.popitem(last=False)
        _kept.move_to_end(key)
        return _kept[key][0]


def _compile(function: Any, shape: Shape, data: Bindings) -> Any:
    import numba

    jit = numba.njit(boundscheck=True)
    try:
        return _entry_point(rebound(function, data, jit), shape)
    except numba.NumbaError as error:
        # A helper may be only a name for what `numba.extending.overload` supplies.
        try:
            return _entry_point(jit(rebound(function, data, helpers=False)), shape)
        except numba.NumbaError:
            raise error from None


def _entry_point(compiled: Any, shape: Shape) -> Any:
    """After an exception the core stops, and asks the function's Python form to raise it."""
    import numba
    from numba import carray, types
    from numba.np.unsafe.ndarray import to_fixed_tuple

    as_tuple: Any = to_fixed_tuple  # its annotation has an argument that numba supplies
    real, reals = types.float64, types.CPointer(types.float64)
    n_totals, n_parameters, gives_several = shape

    def call_with_totals(totals: Any, parameters: Any) -> Any:
        return compiled(*as_tuple(carray(totals, n_totals), n_totals))

    def call_with_both(totals: Any, parameters: Any) -> Any:
        first = as_tuple(carray(totals, n_totals), n_totals)
        return compiled(*(first + as_tuple(carray(parameters, n_parameters), n_parameters)))

    call = numba.njit(call_with_both if n_parameters else call_with_totals, inline="always")

    def one(count: int, totals: Any, parameters: Any) -> float:
        try:
            return float(call(totals, parameters))
        except Exception:
            return math.nan

    if not gives_several:
        return numba.cfunc(real(types.intc, reals, reals))(one)

    store = _storer()

    def several(count: int, totals: Any, results: Any, parameters: Any) -> int:
        try:
            return store(call(totals, parameters), results)
        except Exception:
            return -1

    return numba.cfunc(types.intc(types.intc, reals, reals, reals))(several)


def _storer() -> Any:
    """What writes a number, or a tuple of numbers of any types, as doubles and counts them."""
    from numba import types
    from numba.extending import intrinsic

    @intrinsic
    def store(_: Any, result: Any, destination: Any) -> Any:
        is_tuple = isinstance(result, types.BaseTuple)
        kinds = list(result) if is_tuple else [result]
        if not all(isinstance(kind, types.Number | types.Boolean) for kind in kinds):
            return None

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            values, pointer = arguments
            for k, kind in enumerate(kinds[:MOST_SUMS]):
                value = builder.extract_value(values, k) if is_tuple else values
                place = builder.gep(pointer, [context.get_constant(types.intp, k)])
                builder.store(context.cast(builder, value, kind, types.float64), place)
            return context.get_constant(types.intc, len(kinds))

        return types.intc(result, destination), generate

    return store
