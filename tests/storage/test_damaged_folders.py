"""Saves that fail, and folders that are not what was saved."""

import contextlib
import itertools
import json
import os
import shutil
import sys

import numpy as np
import pytest
from same_graph import assert_same_graph

import genlouvain as gl
from genlouvain.graph.storage import contents, folder

EARLIER = gl.Graph.from_edges(list("aabcd"), list("bbcda"), [1, 2, 3, 4, 5])
LATER = gl.Graph.from_edges([1, 1, 2, 3, 9], [2, 2, 3, 1, 1])


@pytest.fixture(autouse=True)
def no_waiting_for_the_disk(monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)


def save_and_fail(graph, path, step, on_failure):
    """Interrupt the save at one of its steps: each line, once for each number of files."""
    lines = set()

    def trace(frame, event, argument):
        if frame.f_code.co_filename != folder.__file__:
            return None
        lines.add((frame.f_lineno, len(os.listdir(path))))
        if len(lines) == step:
            on_failure()
            raise KeyboardInterrupt
        return trace

    tracer = sys.gettrace()
    sys.settrace(trace)
    try:
        graph.save(path)
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(tracer)
    return False


@pytest.mark.parametrize("earlier", [None, EARLIER])
def test_a_save_that_stops_at_any_step_leaves_a_whole_graph_or_none(tmp_path, earlier):
    def outcome(path):
        try:
            loaded = gl.Graph.load(path)
        except ValueError as error:
            assert "is truncated" in str(error) or "is foreign" in str(error)
            return None
        expected = LATER if loaded.nodes == LATER.nodes else EARLIER
        assert (loaded.nodes, loaded.weights.tolist()) == (
            expected.nodes,
            expected.weights.tolist(),
        )
        return expected

    outcomes = set()
    for step in itertools.count(1):
        path, killed = tmp_path / f"{step}", tmp_path / f"{step}-killed"
        path.mkdir()
        if earlier:
            earlier.save(path)
        # The copy is what a process leaves that is killed, and so cannot tidy up.
        if not save_and_fail(LATER, path, step, lambda: shutil.copytree(path, killed)):  # noqa: B023
            break
        outcomes |= {outcome(path), outcome(killed)}
        if step % 10 == 0:
            LATER.save(killed)
            assert len(os.listdir(killed)) == 5  # the next save tidies up
    assert outcomes == {earlier, LATER}


def test_a_full_disk_leaves_nothing_behind(tmp_path, monkeypatch):
    def refuse(descriptor):
        raise OSError("No space left on device")

    EARLIER.save(tmp_path)
    files = set(tmp_path.iterdir())
    monkeypatch.setattr(os, "fsync", refuse)
    with pytest.raises(OSError, match="No space"):
        LATER.save(tmp_path)
    assert set(tmp_path.iterdir()) == files


def test_any_file_that_is_short_or_missing(tmp_path):
    EARLIER.save(tmp_path)
    for path in list(tmp_path.iterdir()):
        whole = path.read_bytes()
        for length in (0, 5, len(whole) // 2, len(whole) - 1, None):
            path.unlink() if length is None else path.write_bytes(whole[:length])
            with pytest.raises(ValueError, match="is truncated"):
                gl.Graph.load(tmp_path)
        path.write_bytes(whole)


def test_what_is_no_saved_graph(tmp_path):
    with pytest.raises(FileNotFoundError, match="no folder"):
        gl.Graph.load(tmp_path / "absent")
    np.save(tmp_path / "indices.npy", [1])
    for path in tmp_path, tmp_path / "indices.npy":
        with pytest.raises(ValueError, match="is foreign"):
            gl.Graph.load(path)
    for text in "[]", '{"format": "other"}', "words":
        (tmp_path / folder.MANIFEST).write_text(text)
        with pytest.raises(ValueError, match="is foreign"):
            gl.Graph.load(tmp_path)


def test_a_later_format(tmp_path):
    (tmp_path / folder.MANIFEST).write_text(json.dumps({"version": 2, "format": folder.FORMAT}))
    with pytest.raises(ValueError, match=r"newer format.*upgrade"):
        gl.Graph.load(tmp_path)


@pytest.mark.parametrize("graph", [EARLIER, LATER])
def test_a_flipped_bit_is_found_or_harmless(tmp_path, graph):
    rng = np.random.default_rng(0)
    graph.save(tmp_path)
    for path in list(tmp_path.iterdir()):
        whole = path.read_bytes()
        for position in [-1, *rng.integers(0, len(whole), 25)]:
            changed = bytearray(whole)
            changed[position] ^= 1 << rng.integers(8)
            path.unlink()
            path.write_bytes(changed)
            try:
                loaded = gl.Graph.load(tmp_path)
            except ValueError as error:
                assert str(tmp_path) in str(error)
            else:
                assert_same_graph(loaded, graph)
        path.unlink()
        path.write_bytes(whole)


def test_a_large_graph_is_checked_at_every_way_in(tmp_path, monkeypatch):
    monkeypatch.setattr(contents, "_CHECKED_AT_ONCE", 0)
    EARLIER.save(tmp_path)
    (path,) = tmp_path.glob("*-indices.npy")
    path.write_bytes(path.read_bytes()[:-1] + b"\x7f")
    loaded = gl.Graph.load(tmp_path)
    for use in gl.detect, lambda g: g.degrees, lambda g: g.indices, lambda g: g.save(tmp_path):
        with pytest.raises(ValueError, match="is damaged"):
            use(loaded)


@pytest.mark.parametrize("graph", [EARLIER, LATER])
def test_nonsense_with_sound_checksums_never_reaches_the_core(tmp_path, graph):
    rng, refused = np.random.default_rng(0), 0
    graph.save(tmp_path / "sound")
    sound_facts, files = folder.read_folder(tmp_path / "sound")
    for _ in range(80):
        facts, arrays = dict(sound_facts), {name: np.array(f.array) for name, f in files.items()}
        name, wild = rng.choice(list(arrays)), rng.choice([-1, 0, 1, 3, 2**31 - 1])
        match rng.integers(5):
            case 0:
                facts[rng.choice(list(facts))] = [None, "x", int(wild)][rng.integers(3)]
            case 1:
                del arrays[name]
            case 2:
                arrays[name] = [arrays[name][1:], arrays[name][None], arrays[name] / 2][wild % 3]
            case _:
                arrays[name][rng.integers(len(arrays[name]))] = wild.astype(arrays[name].dtype)
        folder.write_folder(tmp_path / "odd", facts, arrays)
        refused += 1
        with contextlib.suppress(ValueError):
            loaded = gl.Graph.load(tmp_path / "odd")
            for weight in "weight", None:
                assert sum(map(len, gl.detect(loaded, weight=weight).communities)) <= 4
            refused -= 1
    assert refused > 40
