"""Reliable life, sensitivity and estimates, against closed forms."""

import numpy as np
import pytest
from scipy import stats

from bogielife.study.statistics.reliability import failure_curve, proportion, reliable_life, samples_for_a_lower_bound
from bogielife.study.statistics.sensitivity import full_indices
from bogielife.study.statistics.surface import fit_surface

LIFE = 1e7 * (139 / 260) ** 4
LIMIT = '[scatter]\n"material.sn.limit" = { distribution = "normal", cv = 0.08 }\n'
# ln life = 4 ln limit + ln cycles, so that the two variances add.
TWO_KEYS = """[scatter]
"material.sn.limit" = { distribution = "lognormal", cv = 0.05 }
"material.sn.cycles" = { distribution = "lognormal", cv = 0.1 }
"""


def spans(values):
    return np.outer(values, np.ones(3))


def test_the_interval_covers_the_true_quantile_as_often_as_it_claims():
    generator, true = np.random.default_rng(1), stats.weibull_min.ppf(0.05, 3)
    found = [reliable_life(spans(generator.weibull(3, 200)), 0.95, 0.9) for _ in range(400)]
    assert 0.9 <= np.mean([each.lower[0] <= true <= each.upper[0] for each in found]) <= 0.97
    assert np.median([each.life[0] for each in found]) == pytest.approx(true, rel=0.03)


def test_59_samples_bound_the_95_per_cent_life_with_95_per_cent_one_sided_confidence():
    # Wilks's number.
    assert samples_for_a_lower_bound(0.95, 0.9) == 59
    assert [reliable_life(spans(np.arange(1, n + 1)), 0.95, 0.9).lower[0] for n in (58, 59)] == [0, 1]


def test_too_few_samples_never_give_more_than_the_shortest_life():
    found = reliable_life(spans([10, 11, 12, 13]), 0.99, 0.95)
    assert found.extrapolated
    assert 0 < found.life[0] < 10


def test_unlimited_lives_count_as_survivors():
    lives = spans([5, 7, *[np.inf] * 98])
    assert reliable_life(lives, 0.95, 0.95).life[0] == np.inf
    assert [(point["km"], point["probability"]) for point in failure_curve(lives, 0.95)] == [(5, 0.01), (7, 0.02)]


def test_the_interval_of_a_probability_is_the_exact_binomial_one():
    found = proportion(7, 50, 0.95)
    assert (found["lower"], found["upper"]) == pytest.approx(tuple(stats.binomtest(7, 50).proportion_ci(0.95)))


def test_reliable_life_of_a_normal_endurance_limit(desk):
    result = desk.run(f"samples = 128\n{LIMIT}", "point.toml")
    reliable, exact = result["reliable_life"], LIFE * (1 - 1.6449 * 0.08) ** 4
    assert reliable["cycles"] == pytest.approx(exact, rel=0.04)
    assert reliable["lower"]["cycles"] < exact < reliable["upper"]["cycles"]
    for point in result["failure_probability"]:
        limit = (point["km"] / 0.02 / LIFE) ** 0.25
        assert point["probability"] == pytest.approx(stats.norm.cdf(limit, 1, 0.08), abs=0.01)
    needed = (0.05 * 8_703_847 / LIFE) ** 0.25
    assert reliable["reaching"]["probability"] == pytest.approx(stats.norm.sf(needed, 1, 0.08), abs=0.01)
    assert result["approximation"] is None


def test_impossible_samples_count_as_failures(desk):
    text = 'samples = 16\n[scatter]\n"material.degradation.kappa" = { distribution = "uniform", min = 0.5, max = 1.5 }'
    result = desk.run(text, "point.toml", report=True)
    assert [run["status"] for run in result["runs"]].count("refused") == 8
    assert result["reliable_life"]["km"] == 0
    assert {"study_failures", "study_few_samples"} <= {note["code"] for note in result["warnings"]}


def test_estimates_and_sensitivity_of_a_power_law(desk):
    result = desk.run(f"samples = 256\nsurrogate_error = 0.01\n{TWO_KEYS}", "point.toml", report=True)
    assert result["execution"]["computed"] == result["approximation"]["full_runs"] == 24
    for run in result["runs"]:
        limit, cycles = run["values"].values()
        assert run["life"]["cycles"] == pytest.approx(cycles * (limit / 260) ** 4, rel=1e-3)
    variances = np.log1p([0.05**2, 0.1**2]) * [16, 1]
    sensitivity = result["sensitivity"]
    assert [row["first"] for row in sensitivity["keys"]] == pytest.approx(variances / variances.sum(), abs=0.01)
    assert sensitivity["assumed_share"] == pytest.approx(variances[1] / variances.sum(), abs=0.01)
    assert {path.stem for path in (desk.path / "out/figures").iterdir()} == {"failure", "sensitivity", "samples"}


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"material.sn.below_limit": "none", "spectrum.steps.0.max": 150}, "unlimited"),
        ({"material.sn.below_limit": "haibach", "spectrum.steps.0.max": 139}, "still out by"),
    ],
)
def test_samples_that_cannot_be_estimated_are_run(desk, settings, reason):
    result = desk.run(f"samples = 50\nsurrogate_error = 0.002\n{LIMIT}", "point.toml", overrides=settings)
    assert {run["status"] for run in result["runs"]} == {"done"}
    assert any(reason in note["text"] for note in result["warnings"])


def test_each_design_scatters_about_its_own_value(desk):
    text = f'samples = 20\n[vary]\n"material.sn.limit" = [100, 200]\n{LIMIT}'
    weak, strong = (design["reliable_life"]["km"] for design in desk.run(text, "point.toml")["designs"])
    assert strong / weak == pytest.approx(16, rel=1e-3)


def test_full_indices_of_the_ishigami_function():
    def lives(cases):
        x, y, z = np.array([list(case.values()) for case in cases]).T
        return np.exp(np.sin(x) + 7 * np.sin(y) ** 2 + 0.1 * z**4 * np.sin(x))

    found = full_indices(dict.fromkeys("xyz", lambda share: np.pi * (2 * share - 1)), lives, 2048, 0)
    indices = {row["key"]: (row["first"], row["total"]) for row in found["keys"]}
    exact = {"x": (0.3139, 0.5576), "y": (0.4424, 0.4424), "z": (0, 0.2437)}
    assert indices == {key: pytest.approx(pair, abs=0.02) for key, pair in exact.items()}


def test_the_surface_finds_a_sparse_cubic_and_reports_noise():
    generator = np.random.default_rng(2)
    points, fresh = generator.normal(size=(2, 60, 5))

    def cubic(x):
        return 1 + x[:, 0] + 0.5 * x[:, 1] * x[:, 2] - 0.2 * x[:, 3] ** 3

    assert fit_surface(points, cubic(points))(fresh) == pytest.approx(cubic(fresh))
    assert fit_surface(points, cubic(points) + generator.normal(0, 0.1, 60)).error == pytest.approx(0.1, rel=0.4)
