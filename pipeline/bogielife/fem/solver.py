"""Solving the elastic model once, and again and again as it softens."""

import copy
from dataclasses import dataclass

import numpy as np

from bogielife.common.arrays import Floats
from bogielife.common.errors import ComputationError
from bogielife.fem.factor import Backend, factorise
from bogielife.fem.model import ElasticModel, Moduli

# Out-of-balance force over load: what a factorised solve must reach, and what an iterative one must.
_DIRECT_RESIDUAL = 1e-5
_ITERATIVE_RESIDUAL = 1e-2
# Iteration stops when a correction is this share of the strain in the softened material, in the energy norm.
# Measured against the whole part's energy, an error at the hot spot would go unseen.
_TOLERANCE = 4e-3
_MOST_ITERATIONS = 20
_REMEMBERED = 6


@dataclass(frozen=True)
class Solution:
    """Displacement (channel, unknown) in mm, stress (channel, element, point, 6) in MPa, and the relative residual."""

    displacement: Floats
    stress: Floats
    residual: float


class ElasticSolver:
    """Factors once. Later solves are conjugate gradients with that factor as the preconditioner.

    They start from the best combination of earlier solutions, and factor anew only when iterations climb.
    """

    def __init__(self, model: ElasticModel, backend: Backend = "auto", always_refactor: bool = False) -> None:
        self.model, self._backend, self._always_refactor = model, backend, always_refactor
        self.factorisations = self.back_solves = self.solves = 0
        self._forces = np.where(model.fixed, 0.0, model.forces)
        self._new = model.moduli()
        self.undamaged = self._solve_directly(self._new)

    @property
    def backend(self) -> str:
        return self._factor.name

    def restart(self) -> None:
        """Forget all softening, so that a second life on this model gives what a fresh solver would."""
        if self._factored is not self._new:
            self._solve_directly(self._new)
        self._remember_only(self.undamaged.displacement)

    def with_loads(self, model: ElasticModel) -> "ElasticSolver":
        """A solver that shares this one's factor, for a model that differs only in its forces."""
        self.restart()
        other = copy.copy(self)
        other.model, other._forces = model, np.where(model.fixed, 0.0, model.forces)
        other.undamaged = other._solve_factored()
        return other

    def solve(self, moduli: Moduli) -> Solution:
        """The solution for softened elements."""
        self.solves += 1
        change = Moduli(moduli.lame - self._factored.lame, moduli.shear - self._factored.shear)
        if not change.shear.any():
            return self._exact
        if not self._always_refactor:
            found = []
            while len(found) < len(self._forces) and (one := self._iterate(len(found), moduli, change)):
                found.append(one)
            if len(found) == len(self._forces):
                displacement = np.array([u for u, _ in found])
                return Solution(displacement, self.model.stress(moduli, displacement), max(r for _, r in found))
        return self._solve_directly(moduli)

    def _solve_directly(self, moduli: Moduli) -> Solution:
        self.__dict__.pop("_factor", None)  # Frees the old factor before the new one is made.
        self._factor, self._factored = factorise(self.model.stiffness(moduli), self._backend), moduli
        self.factorisations += 1
        return self._solve_factored()

    def _solve_factored(self) -> Solution:
        moduli = self._factored
        displacement, worst = np.zeros_like(self._forces), 0.0
        for u, forces in zip(displacement, self._forces, strict=True):
            u += self._back_solve(forces)
            worst = max(worst, _relative(forces - self._times(moduli, u), forces))
        if not worst <= _DIRECT_RESIDUAL:
            raise ComputationError(
                f"the solve left {worst:.1e} of the load out of balance. Check that the supports hold the part "
                "firmly, and that no piece hangs on one node or edge."
            )
        self._exact = Solution(displacement, self.model.stress(moduli, displacement), worst)
        self._remember_only(displacement)
        return self._exact

    def _remember_only(self, displacement: Floats) -> None:
        # Per channel: earlier solutions, and the factored matrix times each.
        self._earlier = [[(u, forces)] for u, forces in zip(displacement, self._forces, strict=True)]

    def _iterate(self, channel: int, moduli: Moduli, change: Moduli) -> tuple[Floats, float] | None:
        """The displacement and its residual, or None if the factor is too stale to converge."""
        forces = self._forces[channel]
        if not forces.any():
            return forces, 0.0
        u = self._first_guess(channel, change)
        lost = -self.model.internal_forces(change, u) * ~self.model.fixed
        scale = _TOLERANCE**2 * abs(u @ lost)
        residual = forces - self._times(moduli, u)
        direction, previous = np.zeros_like(u), 1.0
        for _ in range(_MOST_ITERATIONS):
            correction = self._back_solve(residual)
            product = residual @ correction
            if product <= 1e-24 * (forces @ u):
                break
            direction = correction + product / previous * direction
            image = self._times(moduli, direction)
            length, previous = product / (direction @ image), product
            u, residual = u + length * direction, residual - length * image
            if length * product <= scale and _relative(residual, forces) <= _ITERATIVE_RESIDUAL:
                break
        else:
            return None
        earlier = self._earlier[channel]
        earlier.append((u, self._times(self._factored, u)))
        del earlier[1 : 1 - _REMEMBERED]
        return u, _relative(residual, forces)

    def _first_guess(self, channel: int, change: Moduli) -> Floats:
        """The combination of earlier solutions with the least potential energy (Galerkin projection)."""
        solutions, images = (np.array(each) for each in zip(*self._earlier[channel], strict=True))
        # Differences keep the small system well conditioned.
        solutions[1:], images[1:] = np.diff(solutions, axis=0), np.diff(images, axis=0)
        relative = np.abs(change.shear) / self._factored.shear
        changed = np.flatnonzero(relative > 1e-4 * relative.max())
        images += [self.model.internal_forces(change, u, changed) for u in solutions]
        energies = solutions @ images.T
        norms = np.sqrt(np.maximum(np.diag(energies), 1e-20 * energies[0, 0]))
        work = solutions @ self._forces[channel] / norms
        return (np.linalg.lstsq(energies / np.outer(norms, norms), work, rcond=1e-10)[0] / norms) @ solutions

    def _times(self, moduli: Moduli, u: Floats) -> Floats:
        return np.where(self.model.fixed, 0.0, self.model.internal_forces(moduli, u) + self.model.bed @ u)

    def _back_solve(self, forces: Floats) -> Floats:
        self.back_solves += 1
        return self._factor.solve(forces)


def _relative(residual: Floats, forces: Floats) -> float:
    return float(np.linalg.norm(residual) / max(np.linalg.norm(forces), np.finfo(float).tiny))


def solve_static(model: ElasticModel, backend: Backend = "auto") -> Solution:
    """One solve with new material."""
    return ElasticSolver(model, backend).undamaged


def reactions(model: ElasticModel, solution: Solution) -> dict[str, Floats]:
    """The force (channel, dim) that each support group puts on the new part, N. Groups share a node's evenly."""
    u, dim = solution.displacement, model.mesh.dim
    unbalanced = np.array([model.internal_forces(model.moduli(), each) + model.bed @ each for each in u]) - model.forces
    rigid = [each.unknowns for each in model.restraints if each.bed is None]
    sharers = np.bincount(np.concatenate([np.empty(0, int), *rigid]), minlength=model.unknowns)
    totals: dict[str, Floats] = {}
    for each in model.restraints:
        if each.bed is None:
            nodal = np.zeros_like(u)
            nodal[:, each.unknowns] = unbalanced[:, each.unknowns] / sharers[each.unknowns]
        else:
            nodal = -(each.bed @ u.T).T
        totals[each.group] = totals.get(each.group, 0) + nodal.reshape(len(u), -1, dim).sum(axis=1)
    return totals
