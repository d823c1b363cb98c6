import pytest

from bogielife.common.errors import InputError
from bogielife.standards.fits.limits import read_designation, tolerance, zone

PUBLISHED = [
    (25, "P7", -14, -35), (40, "K7", 7, -18), (70, "S7", -48, -78), (25, "N9", 0, -52), (300, "M6", -9, -41),
    (70, "H7", 30, 0), (70, "s6", 78, 59), (300, "k6", 36, 4), (50, "g6", -9, -25), (50.01, "g6", -10, -29),
    (20, "js7", 10.5, -10.5), (20, "JS6", 6.5, -6.5), (30, "j6", 9, -4), (30, "j5", 5, -4), (30, "J7", 12, -9),
    (30, "k8", 33, 0), (2, "K7", 0, -10), (2, "N9", -4, -29), (100, "P8", -37, -91), (100, "F8", 90, 36),
    (130, "p6", 68, 43), (500, "h11", 0, -400), (40, "M8", 5, -34), (40, "N8", -3, -42), (40, "c11", -120, -280),
]  # fmt: skip


@pytest.mark.parametrize(("size", "name", "upper", "lower"), PUBLISHED)
def test_limits_of_iso_286_2(size, name, upper, lower):
    found = zone(size, name)
    assert (found.upper_um, found.lower_um) == (upper, lower)


@pytest.mark.parametrize("size", [5, 30, 70, 194, 450])
@pytest.mark.parametrize("letter", "kmnprsu")
def test_a_shaft_basis_fit_equals_its_hole_basis_twin(size, letter):
    def interference(hole, shaft):
        hole, shaft = zone(size, hole), zone(size, shaft)
        return shaft.lower_um - hole.upper_um, shaft.upper_um - hole.lower_um

    assert interference("H7", f"{letter}6") == interference(f"{letter.upper()}7", "h6")


@pytest.mark.parametrize(("over", "up_to"), [(6, 10), (18, 30), (80, 120), (400, 500)])
def test_tolerances_follow_the_standard_tolerance_factor(over, up_to):
    mean = (over * up_to) ** 0.5
    factor = 0.45 * mean ** (1 / 3) + 0.001 * mean
    for grade, units in {6: 10, 7: 16, 8: 25, 11: 100, 16: 1000}.items():
        assert tolerance(up_to, grade) == pytest.approx(units * factor, rel=0.05)


@pytest.mark.parametrize("text", ["70 H7/k6", "Ø70H7/k6", " 70 mm H7 / k6 ", "70 Н7/к6", "70,0 H7-k6", "70\xa0H7/k6"])
def test_designations_as_people_type_them(text):
    assert read_designation(text) == (70, zone(70, "H7"), zone(70, "k6"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("501 H7/s6", "up to 500 mm"), ("20 H7/t6", "over 24 up to 500"), ("20 cd6", "up to 10 mm"),
        ("20 K9", "up to 3 mm"), ("20 j9", "grades 5 to 7"), ("1 a11", "over 1 up to"), ("0.5 H14", "over 1 up to"),
        ("20 H19", "1 to 18"), ("20 H01", "1 to 18"), ("20 Q7", "no deviation"), ("70 s6/H7", "hole first"),
        ("70 H7/S6", "hole first"), ("H7/s6", "cannot read"), ("0 H7", "above 0"), ("1,000 H7", "cannot read"),
    ],
)  # fmt: skip
def test_undefined_classes_are_refused_with_their_range(text, words):
    with pytest.raises(InputError, match=words):
        read_designation(text)
