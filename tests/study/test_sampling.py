"""The study file, and the values drawn from it."""

import numpy as np
import pytest

from bogielife.common.errors import InputError
from bogielife.study.factors import Distribution
from bogielife.study.sampling import design_values, quantiles_of, unit_points
from bogielife.study.schema import load_study

EVENLY = (np.arange(40_000) + 0.5) / 40_000
LIMIT = '"material.sn.limit"'


@pytest.mark.parametrize(
    ("given", "mean", "std"),
    [
        ({"distribution": "normal", "mean": -50, "cv": 0.1}, -50, 5),
        ({"distribution": "normal", "std": 3}, 70, 3),
        ({"distribution": "normal", "mean": 0, "std": 1, "min": 0}, (2 / np.pi) ** 0.5, (1 - 2 / np.pi) ** 0.5),
        ({"distribution": "lognormal", "mean": 7e-12, "cv": 0.4}, 7e-12, 2.8e-12),
        ({"distribution": "lognormal", "median": 4, "cv": 0.75}, 5, 3.75),
        ({"distribution": "weibull", "cv": 0.2}, 70, 14),
        ({"distribution": "weibull", "shape": 1, "scale": 3}, 3, 3),
        ({"distribution": "gumbel", "mean": "1 cm", "std": "2 mm"}, 1, 0.2),
        ({"distribution": "uniform", "min": 2, "max": 8}, 5, 3**0.5),
        ({"distribution": "loguniform", "min": 1, "max": np.e}, np.e - 1, ((np.e**2 - 1) / 2 - (np.e - 1) ** 2) ** 0.5),
        ({"distribution": "triangular", "min": 0, "mode": 0, "max": 6}, 2, 2**0.5),
    ],
)
def test_distributions_have_their_textbook_moments(given, mean, std):
    values = quantiles_of("key", Distribution.model_validate(given), 70.0)(EVENLY)
    assert (values.mean(), values.std()) == pytest.approx((mean, std), rel=3e-3, abs=0)


@pytest.mark.parametrize("sampling", ["sobol", "lhs"])
def test_stratified_samples_put_one_point_in_each_slice(sampling):
    points = unit_points(sampling, 64, 3, seed=5)
    assert (np.sort((64 * points).astype(int), axis=0) == np.arange(64)[:, None]).all()
    assert (points == unit_points(sampling, 64, 3, seed=5)).all()
    assert (points != unit_points(sampling, 64, 3, seed=6)).all()


def test_lists_and_ranges_make_a_grid_whether_or_not_keys_are_quoted(desk):
    study = load_study(
        desk.write('[vary]\na.b = ["x", "y"]\n"c.d" = { min = "0.1 kN", max = "300 N", step = "100 N" }')
    )
    designs = design_values(study)
    assert [tuple(each.values()) for each in designs] == [(a, c) for a in "xy" for c in (0.1, 0.2, 0.3)]
    assert study.overrides(designs[1]) == {"a.b": "x", "c.d": "0.2 kN"}


def test_an_open_range_is_sampled_for_each_listed_value(desk):
    text = 'samples = 8\nsampling = "lhs"\n[vary]\na = { min = 1, max = 256, log = true }\nb = [1, 2]'
    designs = design_values(load_study(desk.write(text)))
    assert sorted(int(np.log2(each["a"])) for each in designs if each["b"] == 2) == list(range(8))


def test_overrides_reach_the_study_or_its_job(desk):
    study = load_study(desk.write("[set]\nmesh.size = 3\n[vary]\na = [1]"), {"seed": 4, "mesh.size": 5})
    assert (study.seed, study.set) == (4, {"mesh.size": 5})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "nothing to study"),
        (f"sample = 4\n[vary]\n{LIMIT} = [1]", "Did you mean 'samples'"),
        (f"samples = 4\n[vary]\n{LIMIT} = [100]", "samples has no use"),
        (f"reliability = 95\n[vary]\n{LIMIT} = [100]", "0.95, not in per cent"),
        (f"[vary]\n{LIMIT} = []", "give a list"),
        (f"[vary]\n{LIMIT} = [100, nan]", "nan or inf"),
        (f"[vary]\n{LIMIT} = {{ from = 1, to = 2 }}", "unknown key 'from'"),
        (f"[vary]\n{LIMIT} = {{ min = 2, max = 1 }}", "min must be below max"),
        (f'[vary]\n{LIMIT} = {{ min = 100, max = "1 GPa" }}', "all with units"),
        ('[vary]\n"material.sn.limt" = [100, 120]', "Did you mean 'limit'"),
        ('[vary]\n"part.parameters.widht" = [8, 9]', "width"),
        ("[vary]\na = { min = 0, max = 1, count = 1000 }\nb = { min = 0, max = 1, count = 1000 }", "1,000,000 runs"),
        (f'[scatter]\n{LIMIT} = {{ distribution = "normal", cv = 8 }}', "cv"),
        (f'[scatter]\n{LIMIT} = {{ distribution = "normal", mean = 100 }}', "one of std and cv"),
        (f'[scatter]\n{LIMIT} = {{ distribution = "uniform", mean = 100 }}', "has no mean"),
        (f'[scatter]\n{LIMIT} = {{ distribution = "normal", cv = 0.01, min = 200 }}', "almost none"),
        ('[scatter]\n"part.parameters.width" = { distribution = "normal", cv = 0.1 }', "Give the mean"),
        ('search = 3\n[vary]\n"material.sn.below_limit" = ["none", "haibach"]', "nothing to move"),
    ],
)
def test_bad_studies_are_refused_with_the_file_and_the_remedy(desk, text, words):
    with pytest.raises(InputError, match=words) as refusal:
        desk.run(text)
    assert "study.toml" in str(refusal.value)
