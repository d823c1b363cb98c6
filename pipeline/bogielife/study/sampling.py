"""From ranges and distributions to the values of each run. Everything is drawn here, so workers cannot change it."""

import math
from collections.abc import Callable, Mapping
from itertools import product
from typing import Any

import numpy as np
from scipy import optimize, special, stats

from bogielife.common.arrays import Floats
from bogielife.common.errors import InputError
from bogielife.common.text import rounded
from bogielife.study.factors import MOST_RUNS, Distribution, Range
from bogielife.study.schema import Sampling, Study

Values = dict[str, Any]
# From probabilities between 0 and 1 to values: the inverse of a distribution function.
Quantiles = Callable[[Floats], Floats]


def unit_points(sampling: Sampling, count: int, dimensions: int, seed: int) -> Floats:
    """Points (count, dimensions) in the unit cube. More Sobol or random points begin with the same ones."""
    generator = np.random.default_rng(seed)
    if sampling == "sobol":
        return stats.qmc.Sobol(dimensions, seed=generator).random_base2((count - 1).bit_length())[:count]
    if sampling == "lhs":
        return stats.qmc.LatinHypercube(dimensions, seed=generator).random(count)
    return generator.random((count, dimensions))


def values_at(points: Floats, quantiles: Mapping[str, Quantiles]) -> list[Values]:
    """The values at each point of the unit cube, to seven figures so that a run can be typed in again."""
    columns = [
        each(np.clip(column, 1e-12, 1 - 1e-12)) for each, column in zip(quantiles.values(), points.T, strict=True)
    ]
    return [
        {key: rounded(value, 7) for key, value in zip(quantiles, row, strict=True)} for row in np.transpose(columns)
    ]


def design_values(study: Study) -> list[Values]:
    """Every combination of the listed values, the last key changing fastest, with each sample of the ranges."""
    sampled = study.sampled
    levels = {
        key: (each.levels or []) if isinstance(each, Range) else each
        for key, each in study.vary.items()
        if key not in sampled
    }
    count = (study.designs or study.samples) if sampled else 1
    runs = math.prod(map(len, levels.values())) * count * (study.samples if study.scatter else 1)
    if runs > MOST_RUNS:
        raise InputError(f"the study has {runs:,} runs, over the limit of {MOST_RUNS:,}. Give fewer values or samples.")
    drawn: list[Values] = [{}]
    if sampled:
        # Not the scatter's seed, or the designs would follow its samples.
        points = unit_points(study.sampling, count, len(sampled), study.seed + 2**31)
        drawn = values_at(points, {key: each.at for key, each in sampled.items()})
    joined = (dict(zip(levels, row, strict=True)) | each for row in product(*levels.values()) for each in drawn)
    return [{key: values[key] for key in study.vary} for values in joined]


def quantiles_of(key: str, given: Distribution, own: float | None) -> Quantiles:
    """The distribution's inverse, cut off at its min and max. `own` is the design's value of the key."""
    if given.follows_design and own is None:
        raise InputError(f"scatter.{key}: the job gives no single number for this key. Give the mean.")
    law = _law(key, given, own if given.mean is None else given.mean)
    low = 0.0 if given.min is None else float(law.cdf(given.min))
    high = 1.0 if given.max is None else float(law.cdf(given.max))
    if high - low < 1e-3:
        raise InputError(f"scatter.{key}: min and max leave almost none of the distribution. Check them and the mean.")
    return lambda shares: law.ppf(low + (high - low) * shares)


def _law(key: str, given: Distribution, mean: float | None) -> Any:
    low, high, name = given.min or 0.0, given.max or 0.0, given.distribution
    if name == "uniform":
        return stats.uniform(low, high - low)
    if name == "loguniform":
        return stats.loguniform(low, high)
    if name == "triangular":
        return stats.triang(((given.mode or 0.0) - low) / (high - low), low, high - low)
    if given.shape:
        return stats.weibull_min(given.shape, scale=given.scale)
    if given.median and given.cv:
        mean = given.median * math.sqrt(1 + given.cv**2)
    assert mean is not None
    std = given.std or abs(mean) * (given.cv or 0.0)
    if std == 0:
        raise InputError(f"scatter.{key}: cv means nothing about a mean of zero. Give std.")
    if name == "normal":
        return stats.norm(mean, std)
    if name == "gumbel":
        scale = std * math.sqrt(6) / math.pi
        return stats.gumbel_r(mean - np.euler_gamma * scale, scale)
    if mean <= 0 or not 1e-5 < std / mean < 100:
        raise InputError(f"scatter.{key}: a {name} distribution needs a mean above zero and a std to suit. Check both.")
    return _positive_law(name, mean, math.log1p((std / mean) ** 2))


def _positive_law(name: str, mean: float, spread: float) -> Any:
    """A lognormal or Weibull distribution; `spread` is ln(1 + cv²)."""
    if name == "lognormal":
        return stats.lognorm(math.sqrt(spread), scale=mean * math.exp(-spread / 2))
    inverse = optimize.brentq(lambda x: special.gammaln(1 + 2 * x) - 2 * special.gammaln(1 + x) - spread, 1e-6, 20)
    return stats.weibull_min(1 / inverse, scale=mean / special.gamma(1 + inverse))
