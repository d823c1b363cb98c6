import pint
from pytest import approx

from bogielife.common import units


def test_the_quick_factors_are_pints():
    registry = pint.UnitRegistry()
    for kind in units._COMMON:
        for given in kind:
            for wanted in kind:
                assert units.to_number(f"3 {given}", wanted) == approx(registry.Quantity(3, given).to(wanted).magnitude)
