"""`indices`, `measure`, and `simplify` on plain coordinates."""

import itertools
import math

import chainage
import numpy as np
import pandas as pd
import pytest

CORNER = [[0, 0], [50, 1], [100, 0], [100, 50], [101, 75], [100, 100]]
SUMMIT = [[0, 0, 0], [40, 0, 30], [80, 0, 0]]
FERRY = [[179.8, 0], [179.9, 0], [-179.9, 0], [-179.8, 0]]


def unaligned(rows):
    data = b"\0" + np.array(rows, dtype=float).tobytes()
    return np.frombuffer(data, offset=1).reshape(-1, 2)


@pytest.mark.parametrize(
    "layout",
    [
        list,
        tuple,
        unaligned,
        pd.DataFrame,
        np.ma.array,
        lambda rows: np.asfortranarray(rows, dtype=float),
        lambda rows: np.repeat(np.array(rows, dtype=float), 2, axis=1)[:, ::2],
        lambda rows: np.array(rows[::-1], dtype=float)[::-1],
        *(lambda rows, t=t: np.array(rows, dtype=t) for t in ["u1", "i8", "f2", "f4", ">f8", "O"]),
    ],
)
def test_any_layout_and_numeric_type(layout):
    kept = chainage.indices(layout(CORNER), points=3)
    assert kept.dtype == np.intp
    assert kept.tolist() == [0, 2, 5]


def test_simplify_returns_the_rows_as_they_were():
    small = chainage.simplify(np.array(CORNER, dtype="i2"), points=3)
    assert (small.dtype, small.tolist()) == ("i2", [[0, 0], [100, 0], [100, 100]])
    table = pd.DataFrame(CORNER, columns=["x", "y"], index=list("abcdef"))
    pd.testing.assert_frame_equal(chainage.simplify(table, points=3), table.loc[list("acf")])


@pytest.mark.parametrize("size", [0, 1, 2])
def test_short_lines_pass_through(size):
    assert chainage.indices(CORNER[:size], dilation=2).tolist() == list(range(size))
    assert chainage.simplify(CORNER[:size], dilation=2).tolist() == CORNER[:size]
    assert chainage.measure(CORNER[:size], range(size)).points_out == size


@pytest.mark.parametrize("solver", ["exact", "table", "wspd"])
def test_fewest_points_match_a_trial_of_every_subset(solver):
    random = np.random.default_rng(3)
    for _ in range(10):
        line = random.integers(-2, 6, (9, 2)).cumsum(axis=0)
        inner = (c for size in range(8) for c in itertools.combinations(range(1, 8), size))
        best = next(c for c in inner if chainage.measure(line, [0, *c, 8]).dilation <= 1.1)
        assert len(chainage.indices(line, dilation=1.1, solver=solver)) == len(best) + 2


def test_each_goal_reaches_the_solver():
    zigzag = [[0, 0], [4, 3], [8, 0], [12, 3], [16, 0]]
    assert len(chainage.indices(zigzag, dilation=1.2)) > 2
    assert len(chainage.indices(zigzag, dilation=1.2, slack=1)) == 2
    assert len(chainage.indices(zigzag, dilation=1.2, solver="wspd", epsilon=0.3)) == 2
    assert len(chainage.indices(zigzag, loss=0.15)) == 3
    assert len(chainage.indices(zigzag, points=0.6)) == 3
    assert len(chainage.indices(CORNER, points=10**30)) == 6
    assert chainage.indices(CORNER, offset=1.5).tolist() == [0, 2, 5]


def test_minimize_chooses_what_is_least():
    line = np.random.default_rng(1).integers(-5, 9, (200, 2)).cumsum(axis=0)
    default, loss, dilation = (
        chainage.measure(line, chainage.indices(line, points=20, minimize=minimize))
        for minimize in (None, "loss", "dilation")
    )
    assert default == loss
    assert loss.loss < dilation.loss
    assert dilation.dilation < loss.dilation


def test_a_third_column_counts_by_default_only_on_planar_input():
    assert len(chainage.indices(SUMMIT, dilation=1.01)) == 3
    assert len(chainage.indices(SUMMIT, dilation=1.01, elevation=False)) == 2
    hill = [[0, 0, 0], [0.001, 0, 90], [0.002, 0, 0]]
    assert len(chainage.indices(hill, dilation=1.01, geographic=True)) == 2
    assert len(chainage.indices(hill, dilation=1.01, geographic=True, elevation=True)) == 3
    assert chainage.measure(SUMMIT, [0, 2]).length_in == 100
    assert chainage.measure(SUMMIT, [0, 2], elevation=False).length_in == 80


def test_geographic_lines_are_in_metres():
    kept = chainage.indices(FERRY, dilation=1.001, geographic=True)
    report = chainage.measure(FERRY, kept, geographic=True)
    assert (report.unit, report.points_out, round(report.length_out)) == ("m", 2, 44_528)


def test_degrees_taken_as_planar_get_a_warning():
    with pytest.warns(UserWarning, match="look like degrees") as caught:
        chainage.indices(FERRY, dilation=1.001)
    assert caught[0].filename == __file__
    assert len(chainage.indices(FERRY, dilation=1.0001, geographic=False)) == 4


def test_measure_gives_the_figures():
    report = chainage.measure([[0, 0], [4, 3], [8, 0], [18, 0]], [0, 2, -1], slack=1)
    assert (report.unit, report.points_in, report.points_out) == (None, 4, 3)
    figures = (report.length_in, report.length_out, report.loss, report.dilation, report.offset)
    assert figures == pytest.approx((20, 18, 0.1, 9 / 8, 3))
    assert chainage.measure([[0, 0], [1, 0], [0, 0]], [True, False, True]).dilation == math.inf


@pytest.mark.parametrize("keep", [4, [4], {4}, [-2, 4], np.arange(6) == 4, np.array([4], "u1")])
def test_keep_takes_indices_or_a_mask(keep):
    assert chainage.indices(CORNER, dilation=1.01, keep=keep).tolist() == [0, 2, 4, 5]


def test_keep_takes_waypoints():
    line = [[0, 0], [30, 0], [60, 1], [100, 0]]
    assert chainage.indices(line, dilation=1.01, keep=[[60, 2]], keep_within=5).tolist() == [
        0,
        2,
        3,
    ]
    assert chainage.indices(line, dilation=1.01, keep=[]).tolist() == [0, 3]
    near, far = [179.9, 0.0005], [-179.9, 0.002]
    kept = chainage.indices(FERRY, dilation=1.01, geographic=True, keep=[near, far])
    assert kept.tolist() == [0, 1, 3]


@pytest.mark.parametrize(
    ("coords", "keywords", "message"),
    [
        (CORNER, {}, "no goal"),
        (CORNER, {"dilation": 0.5}, "at least 1, not 0.5"),
        (CORNER, {"dilation": math.nan}, "at least 1, not NaN"),
        (CORNER, {"points": 1}, "at least 2 points"),
        (CORNER, {"points": -3}, "whole number"),
        (CORNER, {"points": 2.5}, "whole number"),
        (CORNER, {"points": math.inf}, "whole number"),
        (CORNER, {"loss": 5}, "share from 0 to 1"),
        (CORNER, {"points": 3, "loss": 0.1}, "one budget"),
        (CORNER, {"points": 2, "dilation": 1.01}, "the least that can is 3"),
        (CORNER, {"points": 3, "minimize": "time"}, "loss, dilation"),
        (CORNER, {"points": 3, "solver": "fast"}, "exact, table, wspd"),
        (CORNER, {"offset": 1, "solver": "wspd"}, "only dilation"),
        (CORNER, {"dilation": 2, "solver": "wspd", "epsilon": 0.5}, "below 1/3"),
        (CORNER, {"points": 3, "keep": [6]}, "index 6, but there are 6"),
        (CORNER, {"points": 3, "keep": [1.5]}, "integers"),
        (CORNER, {"points": 3, "keep": [True]}, "mask of 1 values"),
        (CORNER, {"points": 3, "keep": [[1, 2]]}, "need keep_within"),
        (CORNER, {"points": 3, "keep_within": 5}, "needs waypoints"),
        (CORNER, {"points": 3, "geographic": True}, "not on the Earth"),
        ([[0, 0], [math.nan, 1], [2, 0]], {"points": 2}, "vertex 1 .* not a finite number"),
        (np.ma.masked_equal(CORNER, 75), {"points": 3}, "vertex 4 .* not a finite number"),
        ([[0, 0], [1e200, 1], [2, 0]], {"points": 2}, "overflow"),
        (np.transpose(CORNER), {"points": 3}, r"not \(2, 6\)"),
        ([1, 2, 3], {"points": 3}, "shape"),
        ([[0, 0], [1]], {"points": 3}, "shape"),
        ([["0", "0"]], {"points": 3}, "real numbers"),
        ([[1j, 0]], {"points": 3}, "real numbers"),
        ([[{}, 0]], {"points": 3}, "real numbers"),
    ],
)
def test_bad_input_is_a_value_error(coords, keywords, message):
    for function in (chainage.indices, chainage.simplify):
        with pytest.raises(ValueError, match=message):
            function(coords, **keywords)


@pytest.mark.parametrize(
    "kept", [[], [0, 2], [1, 5], [0, 3, 2, 5], [0, 2, 2, 5], [0, 9], [0.0, 5.0]]
)
def test_measure_refuses_what_is_no_result(kept):
    with pytest.raises(ValueError, match="indices"):
        chainage.measure(CORNER, kept)
