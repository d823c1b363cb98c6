from collections import Counter

import numpy as np
import pytest

from bogielife.common.errors import InputError
from bogielife.loads.rainflow import count_cycles

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]


def by_range(cycles):
    counts = Counter()
    for size, count in zip(cycles.range.tolist(), cycles.count.tolist(), strict=True):
        counts[size] += count
    return counts


def four_point(values):
    """The four-point rule, written plainly, with the residue as half cycles."""
    stack, counts = [], Counter()
    for value in values:
        if len(stack) > 1 and (value - stack[-1]) * (stack[-1] - stack[-2]) >= 0:
            stack[-1] = value
        elif not stack or value != stack[-1]:
            stack.append(value)
        while len(stack) > 3 and abs(stack[-2] - stack[-3]) <= min(
            abs(stack[-1] - stack[-2]), abs(stack[-3] - stack[-4])
        ):
            counts[abs(stack[-2] - stack[-3])] += 1
            del stack[-3:-1]
    for size in np.abs(np.diff(stack)).tolist():
        counts[size] += 0.5
    return counts


def test_the_standards_example():
    cycles = count_cycles(ASTM)
    assert by_range(cycles) == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1.0, 9: 0.5}
    assert cycles.mean.tolist() == [-0.5, -1, 1, 1, 0.5, 0, 1]
    assert (cycles.start_index.tolist(), cycles.end_index.tolist()) == ([0, 1, 4, 2, 3, 6, 7], [1, 2, 5, 3, 6, 7, 8])
    assert by_range(count_cycles(ASTM, "repeat")) == {3: 1, 4: 1, 7: 1, 9: 1}


@pytest.mark.parametrize("size", [2, 3, 5, 20, 4096, 4097, 4098, 10_000])
def test_histories_full_of_ties_agree_with_the_four_point_rule(size):
    for seed in range(30 if size < 100 else 2):
        values = np.random.default_rng(seed).integers(-4, 5, size).astype(float)
        cycles, closed = count_cycles(values), count_cycles(values, "repeat")
        assert by_range(cycles) == four_point(values.tolist())
        assert by_range(closed) == four_point(values.tolist() * 3) - four_point(values.tolist() * 2)
        for each in (cycles, closed):
            assert (values[each.start_index] == each.start).all() and (values[each.end_index] == each.end).all()


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([], {}),
        ([7, 7, 7], {}),
        ([0, 5], {5: 0.5}),
        ([0, 0, 2, 2, 5, 5, 5, 0, 0], {5: 1}),
        (np.array([-(2**31), 2**31 - 1, -(2**31)], np.int32), {2**32 - 1: 1}),
        ([10**15, 10**15 + 3, 10**15], {3: 1}),
        ([1e-200, -1e-200, 1e-200], {2e-200: 1}),
    ],
)
def test_edge_cases(values, expected):
    assert by_range(count_cycles(values)) == expected


@pytest.mark.parametrize("residue", ["half", "repeat"])
def test_a_gap_is_refused(residue):
    with pytest.raises(InputError, match="Sample 3"):
        count_cycles([0, 1, np.nan, 2], residue)


def test_the_command_lists_cycles_and_the_matrix(cli, csv, tmp_path):
    record = tmp_path / csv({"stress": ASTM})
    result = cli("rainflow", record, "--bins", 9, "--out", tmp_path / "cycles.csv", "--json").json
    assert (result["count"], result["pseudo_damage"], result["residue"]) == (4, 8449, "half")
    assert result["cycles"][2] == {
        "range": 4,
        "mean": 1,
        "count": 1,
        "from": -1,
        "to": 3,
        "start_index": 4,
        "end_index": 5,
    }
    assert result["matrix"]["counts"][3][7] == 1 and np.sum(result["matrix"]["counts"]) == 4
    assert cli("rainflow", tmp_path / "cycles.csv", "--json").json["pseudo_damage"] == 8449


def test_mean_correction_keeps_the_counts(cli, csv, tmp_path):
    result = cli(
        "rainflow", tmp_path / csv({"stress": [0, 10, 0, -90, -88, -90]}), "--mean-sensitivity", 0.2, "--json"
    ).json
    assert result["count"] == 2
    assert [(c["corrected_range"], c["count"]) for c in result["cycles"]] == [(12, 0.5), (0, 1), (84, 0.5)]


def test_nothing_is_overwritten_unasked(cli, csv, tmp_path):
    record, other = tmp_path / csv({"stress": ASTM}), tmp_path / csv({"kept": [1]}, "other.csv")
    assert cli("rainflow", record, "--out", other).code == 2
    assert cli("rainflow", record, "--out", record, "--force").code == 2
    assert other.read_text() == "kept\n1\n" and record.read_text().startswith("stress")
    assert "Pseudo-damage" in cli("rainflow", record, "--matrix", other, "--force").out
