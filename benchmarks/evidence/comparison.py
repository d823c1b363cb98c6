"""One row of the verification page."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Comparison:
    """`kind` keeps apart exact or published solutions, other solvers, measurements and calibrated figures."""

    kind: Literal["solution", "solver", "measurement", "calibration"]
    subject: str
    source: str
    reference: float
    ours: float
    unit: str = ""
    remark: str = ""
