import random

import pytest
from pytest import approx

from bogielife.common.errors import ComputationError
from bogielife.standards.fits.calculation import calculate_fit
from bogielife.standards.fits.case import FitCase
from findings import codes, values

EXAMPLE = {"length": 25, "shaft_bore": 32, "hub_diameter": 90, "torque": 125e3, "shaft_yield": 360, "hub_yield": 360}


def fit(designation, **keys):
    return calculate_fit(FitCase(designation=designation, **keys))


def test_worked_example_of_an_interference_fit():
    result = fit("70", **EXAMPLE)
    assert result.designation == "70 H7/s6"
    assert (result.min_interference_um, result.max_interference_um) == (29, 78)
    wanted = {"p": 6.496, "C1": 1.2284, "C2": 4.3625, "Nmin": 12.106, "Nreq": 23.506, "pmax": 35.737, "σ1": 90.36}
    wanted |= {"σ2": 145.18, "σ2,T": 180.9, "σ2,M": 166.0, "Fpress": 19650, "Tslip": 181.7e3}
    assert {symbol: values(result)[symbol] for symbol in wanted} == approx(wanted, rel=4e-4)
    assert result.joint.holds and result.joint.elastic


def test_worked_example_of_a_transition_fit():
    result = fit("300 H7/k6")
    wanted = {"T": 61.057, "s": 10.176, "z": 0.5896, "P(S)": 0.7223, "P(N)": 0.2777, "N,prob": 24.53, "S,prob": 36.53}
    assert {symbol: values(result)[symbol] for symbol in wanted} == approx(wanted, rel=2e-4)
    assert result.kind == "transition"


def test_probability_against_sampled_parts():
    rng = random.Random(1)
    tight = sum(rng.gauss(17, 16 / 6) > rng.gauss(12.5, 25 / 6) for _ in range(40_000))
    assert fit("40 H7/m6").interference_probability == approx(tight / 40_000, abs=0.006)


def test_kinds_at_the_borders():
    assert [fit(text).kind for text in ("40 H7/h6", "10 H7/p6", "2 H7/p6", "40 H7")] == [
        "clearance", "interference", "transition", None
    ]  # fmt: skip


def test_the_hoop_check_passes_a_hub_that_yields():
    result = fit("70 H7/s6", **EXAMPLE | {"hub_yield": 155})
    assert result.joint.hub_hoop_stress < 155 < result.joint.hub_stress
    assert result.joint.elastic is False and "fit_yields" in codes(result)


def test_solid_shaft_in_an_endless_hub():
    joint = fit("100", min_interference=0.1, max_interference=0.1, length=50, shaft_rz=0, hub_rz=0).joint
    pressure = 210_000 * 0.1 / (2 * 100)
    assert (joint.max_pressure, joint.shaft_stress, joint.hub_stress) == approx((pressure, pressure, 2 * pressure))
    assert joint.holds is None and joint.elastic is None


def test_torque_and_force_add_as_vectors():
    both = fit("70 H7/u7", length=25, torque=3000 * 35, axial_force=4000)
    assert both.required_interference_um == approx(
        fit("70 H7/u7", length=25, axial_force=5000).required_interference_um
    )


def test_every_chosen_fit_holds_and_stays_elastic():
    rng, chosen = random.Random(2), 0
    for _ in range(60):
        size = round(rng.uniform(10, 500))
        keys = {"length": size, "hub_diameter": 1.8 * size, "torque": size**3 * rng.uniform(0.5, 12)}
        keys |= {"shaft_yield": 400, "hub_yield": rng.uniform(250, 700), "basis": rng.choice(["hole", "shaft"])}
        try:
            result = fit(str(size), **keys)
        except ComputationError:
            continue
        chosen += 1
        assert result.joint.holds and result.joint.elastic
        assert result.hole.name[0] == "H" if keys["basis"] == "hole" else result.shaft.name[0] == "h"
    assert chosen > 40


def test_no_fit_for_too_much_torque():
    with pytest.raises(ComputationError, match="no standard fit"):
        fit("70", **EXAMPLE | {"torque": 2e6})


def test_slip_and_a_torque_in_the_wrong_unit_are_flagged():
    loose = fit("70 H7/k6", **EXAMPLE)
    assert loose.joint.slip_torque == 0 and not loose.joint.holds and "fit_slips" in codes(loose)
    assert "fit_small_torque" in codes(fit("70", **EXAMPLE | {"torque": 125}))
