"""A user's `SeparableCriterion`: in Python, through numba, as a C function and as a `Ratio`."""

import ctypes
import itertools
import math
import pickle
import traceback

import networkx as nx
import numpy as np
import pytest
from core.samples import METHODS, assert_sound, blocks, brief, n_connected_parts
from definitions import definition

import genlouvain as gl

from_function = gl.SeparableCriterion.from_function
G = blocks(4, 10)
DOUBLE, INT = ctypes.c_double, ctypes.c_int
DOUBLES = ctypes.POINTER(DOUBLE)


def density(inside, size, volume):
    return inside / size


def low_level(function, *arguments, user_data=None):
    scipy = pytest.importorskip("scipy")
    return scipy.LowLevelCallable(ctypes.CFUNCTYPE(DOUBLE, *arguments)(function), user_data)


class RatioGoldberg(gl.SeparableCriterion):
    def ratio(self, graph):
        return gl.Ratio(mass=np.ones(graph.n_nodes))


@pytest.fixture(scope="module", params=[False, True], ids=["python", "numba"])
def compiled(request):
    if request.param:
        pytest.importorskip("numba")
    return request.param


@pytest.fixture(scope="module", params=["python", "numba", "three", "array", "data", "ratio"])
def goldberg(request):
    match request.param:
        case "python":
            return from_function(density, compile=False)
        case "numba":
            pytest.importorskip("numba")
            return from_function(density, compile=True)
        case "three":
            return from_function(low_level(density, DOUBLE, DOUBLE, DOUBLE))
        case "array":
            return from_function(low_level(lambda n, t: density(*t[:n]), INT, DOUBLES))
        case "data":
            return from_function(
                low_level(
                    lambda n, t, data: density(*t[:n]) * (data == 8),
                    *(INT, DOUBLES, ctypes.c_void_p),
                    user_data=ctypes.c_void_p(8),
                )
            )
    return RatioGoldberg()


@pytest.mark.parametrize("k", [None, 4])
@pytest.mark.parametrize("method", METHODS)
def test_goldberg(goldberg, method, k):
    options = {"n_communities": k, "seed": 0} | brief(method)
    found = gl.detect(G, goldberg, **options)
    assert_sound(G, found, "goldberg", k)
    assert found.score == pytest.approx(gl.detect(G, "goldberg", **options).score, 0.02)


def test_compiled_function_runs_without_the_gil():
    pytest.importorskip("numba")
    holds_gil = ctypes.CFUNCTYPE(INT)(("PyGILState_Check", ctypes.pythonapi))
    criterion = from_function(
        lambda inside, size, volume: math.nan if holds_gil() else inside / size, compile=True
    )
    assert criterion.compiled
    assert_sound(G, gl.detect(G, criterion, seed=0), "goldberg")


def test_function_that_numba_refuses_is_called_as_python():
    pytest.importorskip("numba")
    table = {"power": 1}
    with pytest.warns(UserWarning, match="called as Python"):
        criterion = from_function(lambda inside, size, volume: inside / size ** table["power"])
    assert not criterion.compiled
    assert_sound(G, gl.detect(G, criterion, seed=0), "goldberg")


def test_minimised():
    cut = from_function(lambda inside, size, vol: 1 - inside / vol, minimised=True, compile=False)
    found = gl.detect(G, cut, n_communities=4, method="leiden", seed=0)
    assert_sound(G, found, "shi_malik", 4)
    assert found.score < 1.1 * definition("shi_malik", G, np.arange(40) // 10)


def test_quantities_are_summed_and_passed_by_name(compiled):
    charge, mass = np.random.default_rng(0).uniform([-1, 1], 2, (len(G), 2)).T
    criterion = from_function(
        lambda inside, size, volume, charge, mass, loops: (inside - charge**2) / mass + loops,
        quantities={
            "loops": lambda graph: graph.self_loops,
            "mass": dict(reversed(list(enumerate(mass)))),
            "charge": charge,
        },
        compile=compiled,
    )
    found = gl.detect(G, criterion, seed=0)
    worth = [
        (2 * G.subgraph(nodes).size() - charge[nodes].sum() ** 2) / mass[nodes].sum()
        for nodes in map(list, found)
    ]
    assert found.score == pytest.approx(sum(worth))
    assert gl.check_criterion(criterion, G, trials=10)


def test_exception_comes_out_as_itself(compiled):
    def fussy(inside, size, volume):
        if size == 3:
            raise KeyError("three")
        return inside

    criterion = from_function(fussy, compile=compiled)
    with pytest.raises(KeyError, match="three") as caught:
        gl.detect(nx.complete_graph(5), criterion, seed=0)
    assert traceback.extract_tb(caught.tb)[-1].name == "fussy"
    assert gl.detect(nx.path_graph(2), criterion).score == 2


def test_nan_is_an_error(compiled):
    criterion = from_function(lambda i, size, v: math.nan if size > 1 else 0.0, compile=compiled)
    with pytest.raises(ValueError, match=r"gave nan .* totals \(2.0, 2.0, 2.0\)"):
        gl.detect(nx.path_graph(2), criterion)


def test_infinity_from_a_c_function_is_an_error():
    criterion = from_function(low_level(lambda *totals: math.inf, DOUBLE, DOUBLE, DOUBLE))
    with pytest.raises(ValueError, match="must give a finite number"):
        gl.detect(G, criterion)


@pytest.mark.parametrize("k", [None, 4])
@pytest.mark.parametrize("method", METHODS)
def test_function_that_always_gives_more_cannot_run_for_ever(method, k):
    calls = itertools.count()
    criterion = from_function(lambda *totals: next(calls) ** 2.0, compile=False)
    found = gl.detect(nx.cycle_graph(8), criterion, n_communities=k, seed=0, **brief(method))
    assert n_connected_parts(nx.cycle_graph(8), found.labels) == len(found)


def test_pickles():
    criterion = pickle.loads(pickle.dumps(from_function(density, compile=False)))
    assert criterion.name == "density"
    assert_sound(G, gl.detect(G, criterion, seed=0), "goldberg")


@pytest.mark.parametrize(
    ("function", "quantities", "error", "message"),
    [
        ("inside / size", None, TypeError, "takes a function"),
        (lambda inside, size: 0, None, TypeError, r"must take \(inside, size, volume\)"),
        (density, {"age": 1}, TypeError, r"must take \(inside, size, volume, age\)"),
        (density, [[1, 2]], TypeError, "quantities must map"),
        (lambda *totals: 0, {"age": [1, 2]}, ValueError, "'age' has 2 numbers for 40 nodes"),
        (lambda *totals: 0, {"age": {0: 1}}, ValueError, "'age' has no value for node 1"),
        (lambda *totals: None, None, TypeError, "None"),
    ],
)
def test_bad_function(function, quantities, error, message):
    with pytest.raises(error, match=message):
        gl.detect(G, from_function(function, quantities=quantities, compile=False))


def test_c_function_of_another_signature():
    with pytest.raises(ValueError, match="must be one of"):
        from_function(low_level(abs, DOUBLE))


@pytest.mark.parametrize(
    ("ratio", "minimised", "error", "message"),
    [
        (1, False, TypeError, "must return a gl.Ratio"),
        (gl.Ratio(-1), False, ValueError, "mass must not be negative"),
        (gl.Ratio(1, factor=-1), False, ValueError, "minimised"),
        (gl.Ratio(1), True, ValueError, "minimised"),
    ],
)
def test_bad_ratio(ratio, minimised, error, message):
    members = {"ratio": lambda self, graph: ratio, "minimised": minimised}
    with pytest.raises(error, match=message):
        gl.detect(G, type("Given", (gl.SeparableCriterion,), members)())
