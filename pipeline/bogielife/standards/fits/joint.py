"""Two elastic cylinders of equal length pressed together: Lamé's solution in plane stress. Units: mm, N, MPa."""

from dataclasses import dataclass
from math import hypot, pi, sqrt


@dataclass(frozen=True)
class Ring:
    """`ratio` is the squared ratio of its smaller diameter to its larger: 0 for a solid shaft or an endless hub."""

    ratio: float
    young: float
    poisson: float

    @property
    def hoop_factor(self) -> float:
        """Hoop stress at the joint per unit of pressure, without its sign."""
        return (1 + self.ratio) / (1 - self.ratio)

    @property
    def tresca_factor(self) -> float:
        """Equivalent stress at the bore per unit of pressure."""
        return 2 / (1 - self.ratio)

    @property
    def mises_factor(self) -> float:
        """Von Mises stress at the bore of a hub per unit of pressure."""
        return sqrt(3 + self.ratio**2) / (1 - self.ratio)


@dataclass(frozen=True)
class Joint:
    """`smoothing` is the interference lost when pressing flattens the roughness."""

    diameter: float
    length: float
    friction: float
    smoothing: float
    shaft: Ring
    hub: Ring

    @property
    def coefficients(self) -> tuple[float, float]:
        """C1 and C2."""
        return self.shaft.hoop_factor - self.shaft.poisson, self.hub.hoop_factor + self.hub.poisson

    @property
    def compliance(self) -> float:
        """Diametral interference per unit of pressure."""
        of_shaft, of_hub = self.coefficients
        return self.diameter * (of_shaft / self.shaft.young + of_hub / self.hub.young)

    @property
    def grip(self) -> float:
        """Friction force per unit of pressure."""
        return pi * self.diameter * self.length * self.friction

    @property
    def shaft_factor(self) -> float:
        """The shaft's highest equivalent stress per unit of pressure. A solid one is under even pressure."""
        return self.shaft.tresca_factor if self.shaft.ratio else 1.0

    def holding_pressure(self, torque: float, axial_force: float) -> float:
        return hypot(axial_force, 2 * torque / self.diameter) / self.grip

    def pressure(self, interference: float) -> float:
        """The pressure at a measured interference."""
        return max(0.0, interference - self.smoothing) / self.compliance

    def interference(self, pressure: float) -> float:
        """The measured interference that gives this pressure."""
        return pressure * self.compliance + self.smoothing
