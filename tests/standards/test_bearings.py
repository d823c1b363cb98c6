import math
import random

import pytest
from pytest import approx
from scipy.special import ellipe, ellipk

from bogielife.common.errors import InputError
from bogielife.standards.bearings import factors
from bogielife.standards.bearings.calculation import BearingCase, calculate_bearing
from bogielife.standards.bearings.contact import elliptic_integrals, limit_load
from bogielife.standards.bearings.rating import thrust_ball_factor
from bogielife.standards.lookup import points, table
from findings import codes, values

DEEP_GROOVE = {"type": "radial-ball", "elements": 9, "element_diameter": 7.94, "pitch_diameter": 39.04}
RUNNING = {"radial_load": 2000, "speed": 3000, "viscosity": 20, "contamination": "A.11"}
ROLLERS = {"elements": 14, "element_diameter": 32, "roller_length": 52, "pitch_diameter": 200}
FAMILIES = ("radial-ball", "radial-roller", "thrust-ball", "thrust-roller")


def bearing(**keys):
    return calculate_bearing(BearingCase(**keys))


def test_deep_groove_bearing_from_geometry_to_modified_life():
    result = bearing(**DEEP_GROOVE, **RUNNING, reliability=99)
    wanted = {"fc": 59.866, "C": 14027, "χ,inner": 9.341, "Qu,inner": 199.21, "χ,outer": 5.723, "Qu,outer": 270.93}
    wanted |= {"Cu": 410.2, "L10": 344.99, "L10,h": 1916.6, "ν1": 13.149, "κ": 1.521, "eC": 0.2862, "aISO": 1.730}
    assert {symbol: values(result)[symbol] for symbol in wanted} == approx(wanted, rel=3e-4)
    assert result.lnm == approx(149.2, rel=3e-4)


def test_example_c_5_1_either_side_of_45_degrees():
    keys = {"contact_angle": 45, "elements": 10, "element_diameter": 10, "pitch_diameter": 10 * 0.5**0.5 / 0.16}
    common = 1.3 * 0.5**0.35 * 10 ** (2 / 3) * 10**1.8
    assert bearing(type="radial-ball", adjusted="radial", **keys).adjusted_rating / common == approx(107.99, rel=2e-4)
    assert bearing(type="thrust-ball", adjusted="radial", **keys).adjusted_rating / common == approx(105.52, rel=2e-4)


@pytest.mark.parametrize(
    ("family", "angle", "gamma", "rating", "adjusted", "unrounded"),
    [("radial-ball", 40, 0.07, 18651, 23493, 18630), ("thrust-ball", 60, 0.046, 28663, 28663, 28576)],
)
def test_examples_c_5_2_and_c_5_3(family, angle, gamma, rating, adjusted, unrounded):
    keys = {"type": family, "contact_angle": angle, "elements": 27, "element_diameter": 7.5, "adjusted": "thrust"}
    printed = bearing(**keys, pitch_diameter=7.5 * math.cos(math.radians(angle)) / gamma, axial_load=5000)
    assert (printed.rating, printed.adjusted_rating) == approx((rating, adjusted), rel=5e-5)
    assert printed.adjusted_l10 == approx((adjusted / 5000) ** 3, rel=2e-4)
    assert bearing(**keys, pitch_diameter=7.5 / 0.091).rating == approx(unrounded, rel=5e-5)


def test_roller_and_flat_thrust_ratings_by_hand():
    geometry = 52 ** (7 / 9) * 14**0.75 * 32 ** (29 / 27)
    assert bearing(type="radial-roller", **ROLLERS).rating == approx(1.1 * 88.5 * geometry)
    assert bearing(type="thrust-roller", **ROLLERS).rating == approx(195.1 * geometry)
    spherical = bearing(type="thrust-roller", design="spherical", contact_angle=60, **ROLLERS)
    assert spherical.rating == approx(1.15 * 165.5 * 0.5 ** (7 / 9) * 3**0.5 * geometry)
    balls = bearing(type="thrust-ball", elements=20, element_diameter=10, pitch_diameter=100)
    assert balls.rating == approx(1.3 * 73.3 * 20 ** (2 / 3) * 10**1.8)


def test_the_two_ball_formulas_meet_at_one_inch():
    small, large = (
        bearing(type="radial-ball", elements=9, element_diameter=d, pitch_diameter=130) for d in (25.4, 25.4001)
    )
    assert large.rating == approx(small.rating, rel=2e-4)


@pytest.mark.parametrize("angle", [45, 60, 75])
def test_the_closed_form_follows_table_4(angle):
    for gamma, fc in points(table("iso281_fc_thrust_ball"), "gamma", str(angle)):
        assert thrust_ball_factor(gamma, angle) == approx(fc, abs=0.07)


def test_sets_equal_their_multi_row_twins():
    def rating(**keys):
        return bearing(**keys).rating

    assert rating(**DEEP_GROOVE, arrangement="side-by-side") == approx(rating(**DEEP_GROOVE, rows=2))
    angular = DEEP_GROOVE | {"contact_angle": 25}
    assert rating(**angular, arrangement="back-to-back") == approx(rating(**angular, rows=2))
    for keys in (ROLLERS | {"type": "thrust-roller"}, DEEP_GROOVE | {"type": "thrust-ball"}):
        assert rating(**keys, arrangement="tandem", count=3) == approx(rating(**keys, rows=3))
    assert rating(type="radial-roller", rating=1e5, arrangement="side-by-side") == approx(1e5 * 2 ** (7 / 9))


def test_unlike_rows_combine_as_lives_do():
    rows = [{"elements": 20, "pitch_diameter": 100}, {"elements": 30, "pitch_diameter": 140}]
    keys = {"type": "thrust-ball", "element_diameter": 10}
    lives = [bearing(**keys, **row, axial_load=200 * row["elements"]).l10 for row in rows]
    # Two rows must both survive, and lives follow a Weibull law of slope 10/9.
    assert bearing(**keys, row=rows, axial_load=10_000).l10 == approx(sum(life ** (-10 / 9) for life in lives) ** -0.9)


@pytest.mark.parametrize(
    ("keys", "radial", "axial", "load"),
    [
        ({"static_rating": 14000, "f0": 14}, 1000, 1030, 560 + 1.55 * 1030),
        ({"static_rating": 14000, "f0": 14}, 5000, 1030, 5000),
        ({"static_rating": 14000, "f0": 14, "arrangement": "tandem"}, 0, 2060, 1.55 * 2060),
        ({"static_rating": 14000, "f0": 14, "arrangement": "side-by-side"}, 0, 2060, 1.55 * 2060),
        ({"static_rating": 14000, "f0": 14, "contact_angle": 15, "rows": 2}, 0, 535, 2.0 * 535),
        ({"static_rating": 14000, "f0": 14, "contact_angle": 15, "arrangement": "back-to-back"}, 0, 1070, 2.0 * 1070),
        ({"elements": 10, "element_diameter": 10}, 0, 1205, 1.5 * 1205),
        ({"contact_angle": 40}, 1000, 2000, 350 + 1140),
        ({"contact_angle": 37.5}, 1000, 2000, 360 + 1230),
        ({"contact_angle": 40, "arrangement": "face-to-face"}, 1000, 1000, 1550),
        ({"design": "magneto"}, 1000, 400, 1500),
        ({"design": "self-aligning", "contact_angle": 45, "rows": 2}, 1000, 1000, 1420),
        ({"type": "radial-roller", "design": "tapered", "contact_angle": 45}, 1000, 2000, 1200),
        ({"type": "radial-roller", "design": "spherical", "contact_angle": 45, "rows": 2}, 1000, 2000, 2010),
        ({"type": "thrust-ball", "contact_angle": 60}, 1000, 3000, 3920),
        ({"type": "thrust-ball", "contact_angle": 60, "double_direction": True}, 1000, 1000, 2450),
        ({"type": "thrust-roller", "contact_angle": 60}, 1000, 3000, 3000 + 1000 * 3**0.5),
    ],
)
def test_equivalent_loads_read_from_the_tables(keys, radial, axial, load):
    result = bearing(**{"type": "radial-ball", "rating": 30000} | keys, radial_load=radial, axial_load=axial)
    assert result.equivalent_load == approx(load)


def test_thrust_factors_carry_on_past_the_table():
    keys = {"type": "thrust-ball", "rating": 1e5, "double_direction": True, "radial_load": 1000}
    for axial in (1000, 20_000):
        inside, beyond = (bearing(**keys, axial_load=axial, contact_angle=a).equivalent_load for a in (85, 85.0001))
        assert beyond == approx(inside, rel=2e-3)


@pytest.mark.parametrize(
    ("family", "wanted"),
    list(
        zip(
            FAMILIES,
            [(0.2237, 2.3829, 15.113), (0.1333, 0.3943, 0.9337), (0.1734, 0.7996, 2.390), (0.1219, 0.2531, 0.4432)],
            strict=True,
        )
    ),
)
def test_life_modification_factor(family, wanted):
    def factor(kappa, x=0.2):
        return factors.modification_factor(family, kappa, x)[0]

    assert [factor(kappa) for kappa in (0.2, 0.7, 2)] == approx(wanted, rel=4e-4)
    assert factor(0.39999) == approx(factor(0.4), rel=1e-3)
    assert (factor(0.1), factor(2, 0), factor(4, 100)) == approx((0.1, 0.1, 50), rel=3e-3)


def test_reliability_factor_is_the_table_and_near_the_weibull_law_between():
    assert [factors.reliability_factor(each) for each in (90, 95, 99, 99.95)] == approx([1, 0.64, 0.25, 0.077])
    for each in (92, 97.5, 99.5):
        weibull = 0.05 + 0.95 * (math.log(100 / each) / math.log(100 / 90)) ** (2 / 3)
        assert factors.reliability_factor(each) == approx(weibull, rel=0.02)
    assert bearing(**DEEP_GROOVE, reliability=0.95).reliability == 95


def test_all_fourteen_curves_fall_with_dirt():
    for first, last in ((1, 4), (5, 9), (10, 14)):
        found = [factors.contamination_factor(f"A.{n}", 1.0, 200)[0] for n in range(first, last + 1)]
        assert found == sorted(set(found), reverse=True) and found[-1] > 0 and found[0] < 1
    assert factors.contamination_factor("grease-very-severe", 1, 50)[0] == 0
    assert factors.contamination_factor("grease-typical", 4, 1000)[0] == approx(1 - 0.1677)
    assert [factors.contamination_factor("typical", 1, pitch)[0] for pitch in (99, 100)] == [0.1, 0.2]


def test_additives_lift_a_thin_film_but_not_in_dirt():
    def factor(**keys):
        return bearing(**DEEP_GROOVE, radial_load=2000, **keys).a_iso

    clean = {"viscosity_ratio": 0.5, "ep_additives": True}
    assert factor(**clean, contamination=0.25) == approx(factor(viscosity_ratio=1, contamination=0.25))
    assert factor(**clean, contamination=1) == approx(3)
    assert factor(**clean, contamination=0.1) == approx(factor(viscosity_ratio=0.5, contamination=0.1))
    assert factor(film_ratio=9, contamination=0.1) == factor(viscosity_ratio=4, contamination=0.1)


@pytest.mark.parametrize(("raceway", "groove"), [(0.25, 5.2), (-0.17, 5.3), (0, 5.4), (-1 / 6, 30.0)])
def test_the_limit_load_gives_1500_mpa_in_hertz_solution(raceway, groove):
    ratio, load = limit_load(10, raceway, groove, 207_000, 0.3)
    m = 1 - 1 / ratio**2
    assert elliptic_integrals(ratio) == approx((ellipk(m), ellipe(m)))
    curvature = 0.2 * (2 + raceway) - 1 / groove
    minor = (6 * ellipe(m) * load * 0.91 / (math.pi * ratio * curvature * 207_000)) ** (1 / 3)
    assert 1.5 * load / (math.pi * ratio * minor**2) == approx(1500)


def test_fatigue_load_limits_of_large_bearings():
    def limit(**keys):
        return bearing(rating=1e6, pitch_diameter=400, **keys).fatigue_limit

    assert limit(type="radial-ball", static_rating=22_000, fatigue_method="simplified") == approx(500)
    assert limit(type="thrust-roller", static_rating=8200, fatigue_method="simplified") == approx(1000 / 4**0.3)
    advanced = {"fatigue_method": "advanced", "elements": 10, "element_limit": 100}
    assert limit(type="radial-roller", rows=2, **advanced) == approx(490.6 / 4**0.3)
    assert limit(type="thrust-ball", **advanced) == approx(500)


def test_duty_cycle_is_miners_sum_over_time():
    rng = random.Random(3)
    steps = [{"share": 20, "radial_load": rng.uniform(800, 4000), "speed": rng.uniform(300, 4000)} for _ in range(4)]
    steps.append({"share": 20, "radial_load": 5000, "speed": 0})
    oil = {"viscosity": 20, "contamination": "bath-15/12"}
    whole = bearing(**DEEP_GROOVE, **oil, duty=steps)
    alone = [bearing(**DEEP_GROOVE, **oil, radial_load=s["radial_load"], speed=s["speed"]) for s in steps[:4]]
    assert whole.l10_hours == approx(1 / sum(0.2 / each.l10_hours for each in alone))
    assert whole.lnm_hours == approx(1 / sum(0.2 / each.lnm_hours for each in alone))


@pytest.mark.parametrize("speed", ["3000 rpm", "3000 1/min", "3000 rev/min", "3000 об/мин", "50 Hz", "314.15927 rad/s"])
def test_speeds_keep_their_factor_of_two_pi(speed):
    assert BearingCase(**DEEP_GROOVE, speed=speed).speed == approx(3000)


def test_no_load_is_an_unlimited_life_with_a_reason():
    result = bearing(**DEEP_GROOVE, radial_load=0, speed=100)
    assert result.l10 is None and "no load" in result.reason


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"radial_load": 7100}, "bearing_overload"),
        ({"radial_load": 5000, "static_rating": 4000}, "bearing_overload"),
        ({"axial_load": 4000}, "bearing_relative_load"),
        ({"inner_groove": 4.5}, "bearing_open_groove"),
        ({"type": "thrust-ball", "contact_angle": 80}, "bearing_fc_beyond_table"),
        ({"type": "radial-roller", "roller_length": 30}, "bearing_long_roller"),
    ],
)
def test_input_beyond_the_standard_is_flagged(keys, code):
    assert code in codes(bearing(**DEEP_GROOVE | keys))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"pitch_diameter": 2000}, "0.01 to 0.4"),
        (RUNNING | {"viscosity": 1}, "0.1 to 4"),
        (RUNNING | {"contamination": None}, "both"),
        (RUNNING | {"contamination": 1.5}, "0 to 1"),
        (RUNNING | {"contamination": "grease-norml"}, "grease-normal"),
        ({"elements": 18}, "do not fit"),
        ({"type": "thrust-ball", "radial_load": 1}, "carries no"),
        ({"type": "thrust-ball", "contact_angle": 60, "radial_load": 9, "axial_load": 9}, "above e"),
        ({"type": "radial-roller", "roller_length": 8, "axial_load": 1}, "ribs"),
    ],
)
def test_input_beyond_the_standard_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        bearing(**DEEP_GROOVE | keys)
