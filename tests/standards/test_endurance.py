import csv
from pathlib import Path

import pytest
from pytest import approx

from bogielife.common.errors import InputError
from bogielife.standards.endurance import formulas
from bogielife.standards.endurance.calculation import calculate_endurance
from bogielife.standards.endurance.case import EnduranceCase

SHOULDER = {"ultimate": 650, "specimen_limit": 300, "feature": "shoulder", "rz": 6.3}
SHOULDER |= {"diameter": 100, "outer_diameter": 120, "radius": 10}
PLATE = {"ultimate": 402, "yield_strength": 270, "specimen_limit": 185, "load": "tension", "section": "flat"}
PLATE |= {"feature": "hole", "radius": 5, "thickness": 12, "rz": 50, "concentration": 2.73}
GROOVE = {"ultimate": 820, "yield_strength": 650, "specimen_limit": 240, "steel": "alloy", "load": "torsion"}
GROOVE |= {"feature": "notch", "diameter": 180, "outer_diameter": 200, "radius": 1.8, "rz": 6.3, "concentration": 2.6}


def part(**keys):
    return calculate_endurance(EnduranceCase(**keys))


def check(result, wanted, rel=6e-4):
    found = {line.symbol: line.value for line in result.sheet}
    assert {symbol: found[symbol] for symbol in wanted} == approx(wanted, rel=rel)


def test_example_1_shouldered_shaft():
    scatter = {"melt_scatter": 0.07, "radius_tolerance": 2, "concentration_slope": -0.04, "probability": "1 %"}
    result = part(**SHOULDER, concentration=1.62, **scatter)
    check(result, {"φ": 0.1667, "G": 0.2883, "Θ": 12.339, "νσ": 0.1180, "F": 1.1472, "Kσ/Kdσ": 1.8585, "KFσ": 0.91})
    check(result, {"vmax": 0.0426, "vα": 0.0165, "v": 0.0836, "ψσD": 0.0766}, rel=3e-3)
    assert (result.reduction, result.limit) == approx((1.9575, 153.26), rel=5e-5)
    assert (result.limit_at_probability, result.slope) == approx((123.45, 6.705), rel=1e-4)
    assert part(**SHOULDER).limit == approx(151.66, rel=5e-5)


def test_example_2_plate_with_a_hole():
    result = part(**PLATE, method="gradient", smooth_gradient=0.05814)
    check(result, {"G": 0.46, "n": 1.132, "Kσ": 2.411, "νσ": 0.1535, "Θs": 4.675, "Kdσ": 0.8946, "KFσ": 0.8867})
    assert (result.reduction, result.limit) == approx((2.822, 65.55), rel=2e-4)
    assert part(**PLATE).limit == approx(67.33, rel=2e-4)


def test_example_2_as_printed_divides_by_7_5():
    assert part(**PLATE, method="gradient", smooth_gradient=0.05814 * 7.5 / 88.3).limit == approx(56.79, rel=2e-4)


def test_example_3_grooved_shaft_in_torsion():
    result = part(**GROOVE, sensitivity=0.96)
    check(result, {"Kτ": 2.536, "ντ": 0.1406, "Θs": 576, "Kdτ": 0.7046, "KFσ": 0.8922, "KFτ": 0.938, "τ-1": 177.6})
    assert (result.reduction, result.limit) == approx((3.665, 48.45), rel=2e-4)
    check(part(**GROOVE), {"G": 0.5667, "Θ": 11.30, "Kτ/Kdτ": 3.039, "τ-1D": 57.20})


def test_example_3_as_printed_uses_the_bending_roughness_factor():
    assert part(**GROOVE, sensitivity=0.96, corrosion=0.8922).limit == approx(47.74, rel=2e-4)


def test_table_4_but_for_its_five_misprints():
    differing = {}
    for row in csv.DictReader(Path(__file__).with_name("table4.csv").read_text().splitlines()):
        exponent = float(row.pop("lg_theta"))
        for nu, printed in row.items():
            exact = formulas.similarity_function(10**exponent, float(nu))
            if abs(exact - float(printed)) > 0.0015:
                differing[exponent, float(nu)] = round(exact, 3)
    assert differing == {(-2, 0.08): 0.818, (-1, 0.1): 0.885, (-1, 0.12): 0.863, (3, 0.2): 1.598, (3.5, 0.16): 1.568}


def test_concentration_against_the_charts_of_the_examples():
    found = [formulas.concentration_factor("round", "shoulder", "bending", 100, 120, r) for r in (9, 10, 11)]
    assert found == approx([1.685, 1.638, 1.597], abs=1e-3) and found == approx([1.67, 1.62, 1.59], rel=0.012)
    assert formulas.concentration_factor("round", "notch", "torsion", 180, 200, 1.8) == approx(2.714, abs=1e-3)
    assert formulas.concentration_factor("flat", "notch", "bending", 190, 220, 2.5) == approx(4.28, rel=0.15)


@pytest.mark.parametrize("method", [{}, {"method": "gradient"}, {"sensitivity": 0.8}])
def test_the_specimen_itself_has_the_specimen_limit(method):
    result = part(ultimate=600, specimen_limit=280, feature="smooth", diameter=7.5, rz=1, steel="alloy", **method)
    assert result.limit == approx(280, rel=1e-4)


def test_estimated_limits_take_no_second_stock_factor():
    keys = {"ultimate": 1000, "steel": "alloy", "feature": "smooth", "diameter": 75}
    assert part(**keys).steel_limit == approx(450)
    assert part(**keys, load="torsion").steel_limit == approx(270)
    assert part(**keys, stock_size=75).steel_limit == approx(0.8 * 450)


@pytest.mark.parametrize(
    "worse",
    [
        {"rz": 50}, {"rz": None}, {"radius": 3}, {"corrosion": 0.5}, {"across_rolling": True}, {"steel": "alloy"},
        {"diameter": 200, "outer_diameter": 240, "radius": 20}, {"load": "tension"},
    ],
)  # fmt: skip
def test_what_should_lower_the_limit_does(worse):
    assert part(**SHOULDER | worse).limit < part(**SHOULDER).limit


def test_hardening_anisotropy_plane_bending_and_press_fits():
    small = SHOULDER | {"diameter": 25, "outer_diameter": 30, "radius": 2}
    plain = part(**small).limit
    assert part(**small, hardening="shot-peening").limit == approx(1.1 * plain)
    assert part(**small, hardening=1.5, across_rolling=True).limit == approx(1.5 * 0.86 * plain)
    assert part(**small, load="plane-bending").limit > plain
    fretted = {"ultimate": 600, "specimen_limit": 300, "rz": 1, "notch_ratio": 4, "press_fit": 1.25}
    assert (part(**fretted).limit, part(**fretted, load="torsion").limit) == approx((60, 100))


def test_scatter_from_melts():
    check(part(**SHOULDER, melt_limits=[280, 300, 320]), {"vm": 20 / 300})


def test_sn_curve_and_mean_stress():
    base = part(**SHOULDER)
    assert part(**SHOULDER, amplitude=1.2 * base.limit).cycles == approx(2e6 / 1.2**base.slope)
    with_mean = part(**SHOULDER, mean=100)
    assert with_mean.limit_at_mean == approx(base.limit - 100 * 0.15 / base.reduction)
    assert part(**SHOULDER, mean=100, amplitude=1.000001 * with_mean.limit_at_mean).cycles == approx(2e6, rel=1e-4)
    assert part(**SHOULDER, mean=-100).limit_at_mean == base.limit
    assert part(**GROOVE, mean=-100).limit_at_mean == part(**GROOVE, mean=100).limit_at_mean < part(**GROOVE).limit
    below = part(**SHOULDER, amplitude=100)
    assert below.cycles is None and "limit" in below.reason
    alloy = part(**SHOULDER, steel="alloy", mean_rule="alloy")
    assert alloy.mean_sensitivity == approx(alloy.limit / (1300 - alloy.limit))


def test_sensitivity_is_recovered_from_specimen_limits():
    thetas = [0.05, 0.5, 4, 60]
    assert formulas.measured_sensitivity(thetas, [150 * (1 + t**-0.11) for t in thetas], 300) == approx(0.11)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"diameter": 400, "outer_diameter": 450}, "up to 300 mm"), ({"rz": 400}, "1 to 200"),
        ({"gradient": 1e-5}, "0.0032 to 10,000"), ({"radius": 0.1}, "3 to 20"), ({"amplitude": 300}, "100,000"),
        ({"knee": 1e7}, "1 to 3 million"), ({"yield_strength": 300, "mean": 250}, "above yield"),
    ],
)  # fmt: skip
def test_input_beyond_the_standard_is_flagged_with_the_range(keys, words):
    assert any(words in note.text and note.kind == "warning" for note in part(**SHOULDER | keys).notes)
    assert not any(note.kind == "warning" for note in part(**SHOULDER).notes)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"hardening": "nitriding"}, "8 to 40 mm"),
        ({"probability": 1e-30}, "must be above"),
        ({"feature": "hole"}, r"\(25\)"),
    ],
)
def test_input_beyond_the_standard_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        part(**SHOULDER | keys)
