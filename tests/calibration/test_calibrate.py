import numpy as np
import pytest
from PIL import Image
from scipy import optimize, stats

from bogielife.calibration.paris import Coupon
from bogielife.calibration.sn import Specimens, fit_sn
from bogielife.job.reading import job_from_tables


@pytest.fixture
def calibrate(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(kind, heading, rows, *options):
        (tmp_path / "tests.csv").write_text("\n".join([heading, *(",".join(map(str, row)) for row in rows)]), "utf-8")
        return cli("calibrate", kind, "tests.csv", "--json", *options)

    return call


def material(tmp_path, card):
    tables = {"material": {"card": card}, "spectrum": {"steps": [{"max": 1, "min": 0, "cycles": 1}]}}
    return job_from_tables(tables, tmp_path / "job.toml").material


def censored(count, seed=0):
    stress = np.resize([150.0, 170, 200, 240], count)
    lives = 1e7 * (150 / stress) ** 6 * 10 ** np.random.default_rng(seed).normal(0, 0.25, count)
    return Specimens(stress, np.minimum(lives, 5e6), lives > 5e6, np.ones(count))


def test_run_outs_do_not_bias_the_curve():
    tests = censored(4000)
    fit = fit_sn(tests)
    assert tests.survived.mean() > 0.3
    assert (fit.slope, fit.limit(1e7), fit.scatter) == pytest.approx((6, 150, 0.25), rel=0.025)


def test_the_fit_is_the_likelihoods_maximum_and_its_error_is_honest():
    tests = censored(24)

    def unlikelihood(p):
        lives = stats.norm(7 - p[1] * np.log10(tests.stress / p[0]), p[2])
        return -np.where(
            tests.survived, lives.logsf(np.log10(tests.cycles)), lives.logpdf(np.log10(tests.cycles))
        ).sum()

    fit = fit_sn(tests)
    best = optimize.minimize(unlikelihood, [150, 6, 0.25], method="Nelder-Mead").x
    assert (fit.limit(1e7), fit.slope, fit.scatter) == pytest.approx(best, rel=1e-3)
    fits = [fit_sn(censored(60, seed)) for seed in range(40)]
    assert np.mean([f.slope_error for f in fits]) == pytest.approx(np.std([f.slope for f in fits]), rel=0.3)


@pytest.mark.parametrize(
    ("heading", "per_amplitude", "marks", "options", "limit"),
    [
        ("amplitude,cycles,runout", 1, (0, 1), [], 150),
        ("Размах [ГПа],Число циклов,Результат", 0.002, ("Разрушен", "не разрушен"), [], 150),
        ("max,N,failed", 2, ("yes", "no"), ["--ratio", 0], 165),
        ("max,N,remark", 2, ("a", "b"), ["--form", "max", "--run-out-at", 2e7], 300),
    ],
)
def test_an_exact_curve_reaches_a_job_through_its_card(
    calibrate, tmp_path, heading, per_amplitude, marks, options, limit
):
    rows = [(per_amplitude * s, 1e7 * (150 / s) ** 5, marks[0]) for s in (160, 200, 250)]
    result = calibrate("sn", heading, [*rows, (per_amplitude * 100, 2e7, marks[1])], "--base", "20ГЛ", *options).json
    steel = material(tmp_path, result["card"])
    assert (steel.sn.limit, steel.sn.slope, result["run_outs"]) == pytest.approx((limit, 5, 1))
    assert (steel.ultimate_strength, steel.standing["sn.limit"]) == (490, "derived")
    assert np.ptp(Image.open(result["plot"])) > 200


def test_a_card_is_not_replaced_unasked_and_survival_lowers_its_limit(calibrate):
    tests = censored(20)
    table = "stress,cycles,runout", list(zip(tests.stress, tests.cycles, tests.survived * 1, strict=True))
    median = calibrate("sn", *table).json
    assert calibrate("sn", *table).code == 2
    safe = calibrate("sn", *table, "--survival", 0.95, "--force").json
    assert safe["limit"] == pytest.approx(median["limit"] * 10 ** (-1.645 * median["log_stress_scatter"]), rel=1e-4)


def test_compact_specimens_k_matches_the_standards_table():
    assert Coupon("compact", 1000, 1).intensity_range(np.array([450.0, 500, 550])) == pytest.approx(
        [8.34, 9.66, 11.36], abs=0.01
    )


@pytest.mark.parametrize("layout", ["long", "wide"])
def test_paris_constants_from_closed_form_growth(calibrate, tmp_path, layout):
    lengths = np.linspace(5, 20, 16)
    # In a very wide panel with m = 4, N = (1/a0 - 1/a) / (C Δσ⁴ π²).
    first, second = ((1000 / 5 - 1000 / lengths) / (c * 100**4 * np.pi**2) for c in (1e-13, 4e-13))
    if layout == "long":
        rows = [
            (name, n, a / 25.4) for name, ns in (("A", first), ("B", second)) for n, a in zip(ns, lengths, strict=True)
        ]
        table = "specimen,cycles,a [in]", rows
    else:
        table = "a,N1,N2", list(zip(lengths, first, [*second[:-3], "", "", ""], strict=True))
    result = calibrate("paris", *table, "--width", "10 m", "--stress-range", 100, "--base", "20L").json
    fracture = material(tmp_path, result["card"]).fracture
    assert fracture.paris_m == pytest.approx(4, rel=0.005)
    assert fracture.paris_c * 20**fracture.paris_m == pytest.approx(2e-13 * 20**4, rel=0.005)
    assert result["log_c_scatter"] == pytest.approx(np.log10(4) / np.sqrt(2), rel=0.005)


def test_the_published_kinetic_curves_are_recovered(calibrate, tmp_path):
    rows = [("", 0, 610, 38.84, 210, 155)]
    for stress, strain_m in ((260, 1.4), (345, 1.9)):
        for d in (0.2, 0.5, 0.8):
            strain = 100 * (0.3884 - (0.3884 - stress / 50_000) * d**strain_m)
            toughness = 155 * (1 - 0.693 * d**0.369) if stress == 260 else ""
            rows.append((stress, d, 610 - (610 - stress) * d**1.9, strain, 210 * (1 - 0.3 * d**2.5), toughness))
    heading = "stress,n/N,strength,strain [%],modulus [GPa],toughness"
    result = calibrate("kinetics", heading, rows, "--apparent-modulus", 50_000, "--base", "20L").json
    steel = material(tmp_path, result["card"])
    found = steel.degradation
    assert (len(found.m), found.m[0][1], found.kappa, found.beta) == pytest.approx((1, 1.9, 0.7, 2.5))
    assert np.array(found.strain_m) == pytest.approx(np.array([[260, 1.4], [345, 1.9]]))
    assert (steel.fracture.toughness_ratio, steel.fracture.toughness_m) == pytest.approx((0.307, 0.369))


@pytest.mark.parametrize(
    ("kind", "heading", "rows", "options", "words"),
    [
        ("sn", "stress,cycles", [(200, 1e5), (200, 2e5), (200, 3e5)], [], "two stress levels"),
        ("sn", "stress,cycles", [(100, 1e5), (200, 2e5), (300, 3e5)], [], "fitted slope"),
        ("sn", "stress,cycles,status", [(100, 1e5, 1), (200, 2e4, 0)], [], "line 2: the outcome is unclear"),
        ("sn", "max,cycles", [(100, 1e5), (200, 2e4)], [], "--ratio"),
        ("sn", "stress,cycles", [(2000, 1e7), (3000, 1e6), (4000, 1e5)], ["--base", "20L"], "above ultimate"),
        ("paris", "a,cycles", [(5, 0), (6, 90), (7, 80)], ["--width", 100, "--stress-range", 50], "line 4"),
        ("paris", "a,cycles", [(5, 0), (6, 90), (70, 100)], ["--width", 100, "--stress-range", 50], "half-length"),
        ("paris", "a,cycles", [(5, 0)], ["--width", 100], "--force-range"),
        ("kinetics", "damage,modulus", [(0.2, 200), (0.5, 190), (0.8, 150)], [], "new material"),
        ("kinetics", "damage,modulus", [(0, 200), (0.2, 201), (0.5, 202), (0.8, 205)], [], "does not fall"),
    ],
)
def test_data_that_fix_nothing_are_refused_and_nothing_is_written(
    calibrate, tmp_path, kind, heading, rows, options, words
):
    outcome = calibrate(kind, heading, rows, *options)
    assert outcome.code == 2 and words in outcome.err
    assert [path.name for path in tmp_path.iterdir()] == ["tests.csv"]
