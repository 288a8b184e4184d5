"""A user's function means one thing, compiled or not, and so does its pickled copy."""

import pickle
import sys
from pathlib import Path
from types import ModuleType

import networkx as nx
import numpy as np
import pytest

import genlouvain as gl
from genlouvain.criteria import compiling

numba = pytest.importorskip("numba")

from_function = gl.SeparableCriterion.from_function
HALVES = nx.barbell_graph(4, 0), [0] * 4 + [1] * 4  # each has inside 12, size 4 and volume 13

GAMMA = 1.0
TABLE = np.zeros(9)
settings = ModuleType("settings")
settings.BONUS = 0


def penalty(size):
    return GAMMA * size


def reads_everything(inside, size, volume):
    return inside - penalty(size) + TABLE[int(size)] + settings.BONUS


def change_everything(monkeypatch):
    monkeypatch.setattr(sys.modules[__name__], "GAMMA", 2.0)
    monkeypatch.setattr(sys.modules[__name__], "TABLE", np.full(9, 10.0))
    monkeypatch.setattr(settings, "BONUS", 100)


BEFORE, AFTER = 2 * (12 - 4), 2 * (12 - 8 + 10 + 100)


@pytest.mark.parametrize("compile", [False, True])
def test_a_run_reads_values_as_they_stand_and_a_copy_as_they_stood(compile, monkeypatch):
    criterion = from_function(reads_everything, compile=compile)
    stored = pickle.dumps(criterion)
    early_copy = pickle.loads(stored)
    assert gl.score(*HALVES, criterion) == BEFORE
    change_everything(monkeypatch)
    assert gl.score(*HALVES, criterion) == AFTER
    assert gl.score(*HALVES, pickle.loads(pickle.dumps(criterion))) == AFTER
    for copy in (early_copy, pickle.loads(stored), pickle.loads(pickle.dumps(early_copy))):
        assert copy.compiled == compile
        assert gl.score(*HALVES, copy) == BEFORE
    assert (GAMMA, settings.BONUS) == (2, 100)


def test_an_array_in_a_closure_that_changes_in_place():
    prices = np.ones(2)
    criterion = from_function(lambda inside, size, volume, k=1: inside - prices[k], compile=True)
    prices[1] = 5
    assert gl.score(*HALVES, criterion) == 2 * (12 - 5)


def test_copies_do_not_compile_again(monkeypatch):
    cloudpickle = pytest.importorskip("cloudpickle")
    power = 2
    by_value = from_function(lambda inside, size, volume: inside / size**power, compile=True)
    by_name = from_function(reads_everything, compile=True)
    monkeypatch.setattr(compiling, "_compile", lambda *_: pytest.fail("it compiled again"))
    assert gl.score(*HALVES, pickle.loads(cloudpickle.dumps(by_value))) == 2 * 12 / 16
    assert gl.score(*HALVES, pickle.loads(pickle.dumps(by_name))) == BEFORE


def test_a_copy_in_another_process_keeps_its_meaning(run_python, monkeypatch):
    change_everything(monkeypatch)
    stored = pickle.dumps((*HALVES, from_function(reads_everything, compile=False)))
    script = f"""
        import pickle, sys, genlouvain as gl
        sys.path.append({str(Path(__file__).parent)!r})
        print(gl.score(*pickle.loads({stored!r})))
    """
    assert float(run_python(script)) == AFTER


def test_a_helper_that_only_numba_defines():
    def halved(x):
        raise NotImplementedError

    numba.extending.overload(halved)(lambda x: lambda x: x / 2)
    criterion = from_function(lambda inside, size, volume: halved(inside), compile=True)
    assert gl.score(*HALVES, criterion) == 12
