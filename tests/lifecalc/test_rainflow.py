import os
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest
import rainflow as package
from hypothesis import given
from hypothesis import strategies as st

from lifecalc import DataError
from lifecalc.loads import Cycles, RainflowCounter, open_reversals, rainflow, rainflow_stream
from tests.support.public import public

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
# Few values make many plateaus and ties.
RECORDS = st.lists(st.integers(-4, 4), max_size=40) | st.lists(st.integers(-999, 999), max_size=60)


def rows(cycles):
    columns = (cycles.range, cycles.mean, cycles.count, cycles.start, cycles.end)
    return list(zip(*(column.tolist() for column in columns), strict=True))


def tally(entries):
    counts = Counter()
    for size, mean, count, *_ in entries:
        counts[size, mean] += count
    return counts


def test_the_example_of_astm_e1049():
    assert [row[:3] for row in rows(rainflow(ASTM))] == [
        *((3, -0.5, 0.5), (4, -1, 0.5), (4, 1, 1), (8, 1, 0.5)),
        *((9, 0.5, 0.5), (8, 0, 0.5), (6, 1, 0.5)),
    ]
    by_range = rainflow(ASTM).matrix([3, 4, 6, 8, 9, 10], [-1, 0, 1])
    assert by_range.tolist() == [[0.5, 0], [0.5, 1], [0, 0.5], [0, 1], [0, 0.5]]


def test_a_repeating_block_closes_every_cycle():
    cycles = rainflow([25, 5, 14, -14, 16, 2, 7, -12], repeat=True)
    assert sorted(zip(cycles.range, cycles.count, strict=True)) == [
        (5, 1),
        (9, 1),
        (28, 1),
        (39, 1),
    ]


@pytest.mark.parametrize(
    ("name", "whole", "half", "largest", "cubes", "fifths"),
    [
        ("astm_e1049/astm_e1049", 1, 6, 9, 1094, 67838),
        ("rfcnt_long_series/long_series", 2358, 11, 4950, 1.4397176e11, 2.43989743e18),
        ("wafo_sea/sea", 1079, 13, 3.63, 1617.15721, 7458.13884),
        ("wafo_truck/truck", 1528, 9, 1.730748, 30.5657071, 48.1697933),
    ],
)
def test_public_records(name, whole, half, largest, cubes, fifths):
    cycles = rainflow(np.loadtxt(public(f"loads/{name}.csv"), delimiter=",", skiprows=1)[:, 1])
    assert (np.sum(~cycles.half), np.sum(cycles.half)) == (whole, half)
    sums = [cycles.count @ cycles.range**power for power in (3, 5)]
    assert [cycles.range.max(), *sums] == pytest.approx([largest, cubes, fifths], rel=1e-8)


@pytest.mark.parametrize(
    ("record", "once", "repeated"),
    [
        ([], {}, {}),
        ([3], {}, {}),
        ([3, 3, 3], {}, {}),
        ([1, 5], {(4, 3): 0.5}, {(4, 3): 1}),
        ([9, 7, 7, 2, 1], {(8, 5): 0.5}, {(8, 5): 1}),
        ([0, 0, 4, 4, 4, 0, 0], {(4, 2): 1}, {(4, 2): 1}),
        ([60, -60, 60, -60, 60], {(120, 0): 2}, {(120, 0): 2}),
        (np.array([32767, -32768, 32767], np.int16), {(65535, -0.5): 1}, {(65535, -0.5): 1}),
        (np.array([0, 255, 0], np.uint8), {(255, 127.5): 1}, {(255, 127.5): 1}),
        ([0, 1e-200, 0], {(1e-200, 5e-201): 1}, {(1e-200, 5e-201): 1}),
    ],
)
def test_the_ordinary_traps(record, once, repeated):
    assert tally(rows(rainflow(record))) == once
    assert tally(rows(rainflow(record, repeat=True))) == repeated


@pytest.mark.parametrize("bad", [np.nan, np.inf, None])
@pytest.mark.parametrize("at", [0, 3, 6])
def test_a_gap_is_refused_by_its_place(bad, at):
    record = [*ASTM[:at], bad, *ASTM[at:]]
    with pytest.raises(DataError, match=f"sample {at} "):
        list(rainflow_stream([record[:2], record[2:]]))


def test_what_is_no_record_is_refused():
    for record in ([[1, 2], [3, 4]], ["a"], [1j], np.ma.masked_equal([1, 2, 3], 2)):
        with pytest.raises(DataError):
            rainflow(record)
    counter = RainflowCounter()
    counter.feed(ASTM, last=True)
    with pytest.raises(DataError, match="finished"):
        counter.feed([1])


@given(RECORDS)
def test_cycles_and_positions_are_those_of_the_rainflow_package(record):
    assert rows(rainflow(record)) == [row for row in package.extract_cycles(record) if row[0]]


@given(RECORDS.filter(lambda record: len(set(record)) > 1))
def test_pylife_finds_the_same_loops_and_residue(record):
    from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder

    peer = FourPointDetector(recorder=LoopValueRecorder()).process(np.array(record, float))
    loops = [
        (*ends, 1) for ends in zip(peer.recorder.values_from, peer.recorder.values_to, strict=True)
    ]
    loops += [(*ends, 0.5) for ends in zip(peer.residuals, peer.residuals[1:], strict=False)]
    theirs = tally((abs(a - b), (a + b) / 2, count) for a, b, count in loops if a != b)
    assert tally(rows(rainflow(record))) == theirs


@given(RECORDS, st.lists(st.integers(0, 60), max_size=8), st.booleans())
def test_any_split_gives_the_same_cycles(record, cuts, repeat):
    chunks = np.split(np.array(record), sorted(cuts))
    streamed = Cycles.joined(rainflow_stream(chunks, repeat=repeat))
    assert rows(streamed) == rows(rainflow(record, repeat=repeat))


@given(RECORDS)
def test_a_repeating_block_is_what_one_more_repeat_adds(record):
    closed = rainflow(record, repeat=True)
    assert tally(rows(closed)) == tally(rows(rainflow(record * 3))) - tally(
        rows(rainflow(record * 2))
    )
    assert [abs(record[row[3]] - record[row[4]]) for row in rows(closed)] == closed.range.tolist()


@given(RECORDS, st.integers(0, 8), st.booleans())
def test_a_gate_takes_only_the_small_cycles(record, gate, repeat):
    every = rows(rainflow(record, repeat=repeat))
    assert rows(rainflow(record, repeat=repeat, gate=gate)) == [r for r in every if r[0] >= gate]


def test_long_records_through_the_compiled_loop():
    noise = np.random.default_rng(1).integers(-50, 50, 300_000)
    ring_down = np.arange(60_000, 0, -1) * (-1) ** np.arange(60_000)
    record = np.r_[np.zeros(20_000), ring_down, noise, 100_000, ring_down]
    expected = list(package.extract_cycles(record.tolist()))
    assert rows(rainflow(record)) == expected
    assert rows(Cycles.joined(rainflow_stream(np.array_split(record, 97)))) == expected


@given(
    st.lists(st.tuples(st.integers(0, 60), st.integers(0, 60)), max_size=6),
    st.integers(1, 9),
    st.booleans(),
)
def test_a_residue_that_goes_to_the_disk_comes_back_right(sweeps, size, repeat):
    sizes = np.concatenate(
        [np.arange(50, 0, -1), *(np.linspace(a, b, abs(a - b)) for a, b in sweeps)]
    )
    record = sizes * (-1) ** np.arange(len(sizes))
    counter = RainflowCounter(repeat=repeat)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(open_reversals, "BLOCK", 4)
        parts = [counter.feed(record[:30])]
        assert counter._open.depth <= 8
        parts += [counter.feed(record[at : at + size]) for at in range(30, len(record), size)]
        parts += [counter.feed([], last=True)] if size % 2 else counter.finish()
    assert rows(Cycles.joined(parts)) == rows(rainflow(record, repeat=repeat))


def run_python(code, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.check_output(command, env=os.environ | environment, text=True).split()


def test_small_jobs_never_load_the_compiler():
    code = """
import sys, numpy
from lifecalc.loads import rainflow
from lifecalc.multiaxial import bending_with_torsion, findley
noise = numpy.random.default_rng(1).normal
rainflow(noise(size=50_000))
findley(noise(size=(2000, 6)), 0.3)
findley(noise(size=(5000, 1, 6)) * [[1], [-1]], 0.3)
findley(bending_with_torsion(300, 150, [30, 60, 90]), 0.3)
print("numba" in sys.modules)
"""
    assert run_python(code) == ["False"]


def test_it_compiles_with_no_compiler_and_no_folder_to_write_to(tmp_path):
    code = """
import sys
from lifecalc.loads import rainflow
print(rainflow([0, 1] * 500_000).count.sum(), "numba" in sys.modules)
"""
    (tmp_path / "file").touch()
    nowhere = {
        "NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator",
        "NUMBA_CACHE_DIR": str(tmp_path / "file" / "cache"),
    }
    assert run_python(code, PATH="", **nowhere) == ["499999.5", "True"]
