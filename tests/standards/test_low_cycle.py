import math
from itertools import pairwise

import pytest
from pytest import approx

from bogielife.standards.endurance.calculation import calculate_endurance
from bogielife.standards.endurance.case import EnduranceCase
from bogielife.standards.endurance.low_cycle import Curve, loop_change, measured_loop_change, measured_loop_factor

NOTCH = {"ultimate": 500, "yield_strength": 300, "specimen_limit": 220, "reduction_of_area": 40}
NOTCH |= {"concentration": 2.5, "gradient": 0.2, "perimeter": 50}


def part(**keys):
    return calculate_endurance(EnduranceCase(**NOTCH | keys))


@pytest.mark.parametrize("curve", [{}, {"hardening_exponent": 0.2}, {"tangent_ratio": 0.05}])
def test_neubers_product_holds_for_the_peak_and_the_range(curve):
    found = part(amplitude=180, mean=60, **curve).low_cycle
    assert found.peak_stress * found.peak_strain == approx((2.5 * 240) ** 2 / 210_000)
    assert found.stress_range * found.strain_range == approx((2.5 * 360) ** 2 / 210_000)
    assert 300 <= found.peak_stress < 600


def test_neubers_rule_with_a_yielding_section():
    found = part(amplitude=330, concentration=1.5, hardening_exponent=0.2).low_cycle
    assert found.peak_stress * found.peak_strain == approx(1.5**2 * 330 * 1.1**5 * 300 / 210_000)


def test_lives_satisfy_the_strain_life_curves():
    result = part(amplitude=200)
    lives = {line.symbol: line.value for line in result.sheet}
    strain, ductility = result.low_cycle.strain_range, math.log(1 / 0.6)
    assert strain == approx(1000**2 / 210_000 / 600)
    assert ductility / 2 * lives["N(65)"] ** -0.6 == approx(strain - 600 / 210_000)
    assert ductility / 2 * lives["N(66)"] ** -0.6 + 440 / 210_000 == approx(strain)
    assert 3.5 * 500 / 210_000 * lives["N(67)"] ** -0.12 + (ductility / lives["N(67)"]) ** 0.6 == approx(strain)
    assert result.low_cycle.cycles == min(lives["N(66)"], lives["N(67)"]) and result.low_cycle.in_range


@pytest.mark.parametrize("linear", [False, True])
def test_the_cyclic_curve_gives_the_loop_width_it_was_built_from(linear):
    static, first, factor = Curve(0.15, linear), 4.0, 1.3
    stress = static.stress(first)
    assert 2 * (static.cyclic(first, factor).strain(stress) - stress) == approx(factor * (first - 1))


def test_softening_widens_the_strain_range_and_hardening_narrows_it():
    def strain(**change):
        return part(
            amplitude=200, hardening_exponent=0.2, loop_factor=1.5, half_cycle=100, **change
        ).low_cycle.strain_range

    assert strain(cyclic_hardening=0.3) < strain() < strain(cyclic_softening=0.01)


def test_loop_constants_are_recovered_from_widths():
    assert measured_loop_factor([(0.005, 0.0048), (0.009, 0.0096)], 0.001) == approx(1.2)
    assert measured_loop_change((2, loop_change(2, 0.3, None)), (50, loop_change(50, 0.3, None))) == (approx(0.3), None)
    assert measured_loop_change((2, loop_change(2, None, 0.01)), (50, loop_change(50, None, 0.01))) == (
        None,
        approx(0.01),
    )


def test_life_falls_with_amplitude_across_the_mean_stress_border():
    lives = [part(amplitude=amplitude, mean=100).low_cycle.cycles for amplitude in range(70, 200, 4)]
    assert lives[0] > 1e5 and lives[-1] < 1e4
    assert all(later <= earlier for earlier, later in pairwise(lives))
    assert part(amplitude=95, mean=100).low_cycle.cycles < part(amplitude=95).low_cycle.cycles


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"amplitude": 80}, "low_cycle_long_life"),
        ({"amplitude": 290, "concentration": 3.4}, "low_cycle_large_strain"),
        ({"amplitude": 120, "concentration": 4}, "low_cycle_sharp_notch"),
    ],
)
def test_the_methods_range_is_flagged(keys, code):
    assert code in {note.code for note in part(**keys).notes}
