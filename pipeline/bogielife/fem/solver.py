"""Solving the elastic model once, and again and again as it softens."""

import copy
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from bogielife.common.arrays import Floats
from bogielife.common.cache import NO_CACHE, Cache
from bogielife.common.errors import ComputationError
from bogielife.fem.cached import CachedSolve
from bogielife.fem.energy import mutual_energies
from bogielife.fem.factor import Backend, Cholesky, factorise, uses_supernodal
from bogielife.fem.model import ElasticModel, LameParameters
from bogielife.fem.reactions import restraint_forces
from bogielife.fem.supernodal import SupernodalFactor, factorise_supernodal
from bogielife.fem.supernodes import find_supernodes

# Out-of-balance force over load: what a solve with a fresh factor aims at and must reach, and what a later one must.
_AIMED_RESIDUAL = 1e-7
_DIRECT_RESIDUAL = 1e-5
_ITERATIVE_RESIDUAL = 1e-2
# Iteration stops when a correction is this share of the strain in the softened material, in the energy norm.
# Measured against the whole part's energy, an error at the hot spot would go unseen.
_TOLERANCE = 4e-3
_MOST_ITERATIONS = 20
_REMEMBERED = 6
# From this size a single-precision factor, which halves time and memory, repays its extra iterations.
_ROUGH_FROM = 60_000


@dataclass(frozen=True)
class Solution:
    """Displacement (channel, unknown) in mm, stress (channel, element, point, 6) in MPa, and the relative residual."""

    displacement: Floats
    stress: Floats
    residual: float


@dataclass(frozen=True)
class _Earlier:
    """One channel's latest solution, the directions in which solutions have moved, and their energies when factored.

    `residual` is that of the latest solution with the factored moduli. `gain` is the error's energy over the squared
    residual, as the last back-solve found it.
    """

    latest: Floats
    directions: Floats
    energies: Floats
    residual: Floats
    gain: float = np.inf


class ElasticSolver:
    """Factors once. Later solves are conjugate gradients with that factor as the preconditioner.

    They start from the best combination of earlier solutions, and factor anew only when iterations climb.
    """

    def __init__(
        self, model: ElasticModel, backend: Backend = "auto", always_refactor: bool = False, cache: Cache = NO_CACHE
    ) -> None:
        """`cache` keeps the new part's factor and displacement, if the model is large enough to be worth it."""
        self.model, self._backend, self._always_refactor = model, backend, always_refactor
        self.factorisations = self.back_solves = self.solves = 0
        self._forces = model.conditions.constraints.release(model.forces)
        self._rough = model.unknowns >= _ROUGH_FROM and not always_refactor and uses_supernodal(backend)
        self._factor: Cholesky | None = None
        self._new = model.moduli()
        self.undamaged = self._solve_new(cache) if self._rough else self._solve_directly(self._new)

    @property
    def backend(self) -> str:
        return self._factor.name if self._factor else self._backend

    def restart(self) -> None:
        """Forget all softening, so that a second life on this model gives what a fresh solver would."""
        if self._factored is not self._new:
            self._solve_directly(self._new)
        self._remember_only(self.undamaged.displacement)

    def with_loads(self, model: ElasticModel) -> "ElasticSolver":
        """A solver for a model that differs only in its loads. It shares this one's factor unless they hold it anew."""
        if not model.conditions.constraints.equals(self.model.conditions.constraints):
            return ElasticSolver(model, self._backend, self._always_refactor)
        self.restart()
        other = copy.copy(self)
        other.model, other._forces = model, model.conditions.constraints.release(model.forces)
        other.undamaged = other._solve_factored()
        return other

    def solve(self, moduli: LameParameters) -> Solution:
        """The solution for softened elements."""
        self.solves += 1
        change = LameParameters(moduli.lame - self._factored.lame, moduli.shear - self._factored.shear)
        if not change.shear.any():
            return self._exact
        if not self._always_refactor:
            found = [self._update(channel, moduli, change) for channel in range(len(self._forces))]
            if all(residual <= _ITERATIVE_RESIDUAL for _, residual in found):
                return self._solution(moduli, found)
        return self._solve_directly(moduli)

    def _solve_new(self, cache: Cache) -> Solution:
        kept, solution = CachedSolve(cache, self.model, self._new), None
        displacement = kept.displacement()
        if factor := kept.factor():
            self._factor, self._factored = factor, self._new
            with suppress(ComputationError):
                solution = self._solve_factored(displacement)
        solution = solution or self._solve_directly(self._new)
        if isinstance(self._factor, SupernodalFactor):
            kept.keep(
                None if self._factor is factor else self._factor,
                solution.displacement if displacement is None else None,
            )
        return solution

    def _solve_directly(self, moduli: LameParameters) -> Solution:
        self._factor = None  # Frees the old factor before the new one is made.
        self.factorisations += 1
        try:
            self._factor, self._factored = self._factorise(moduli), moduli
            return self._solve_factored()
        except ComputationError:
            if not self._rough:
                raise
        self._rough = False
        return self._solve_directly(moduli)

    def _factorise(self, moduli: LameParameters) -> Cholesky:
        if not self._rough:
            return factorise(self.model.stiffness(moduli), self._backend)
        with ThreadPoolExecutor(1) as pool:
            stiffness = pool.submit(self.model.stiffness, moduli)
            supernodes = find_supernodes(self.model.mesh)
        return factorise_supernodal(stiffness.result(), supernodes, self.model.mesh.dim)

    def _solve_factored(self, known: Floats | None = None) -> Solution:
        """A `known` displacement is checked like any other, and improved if need be."""
        self._scales = np.linalg.norm(self._forces, axis=1)
        found = [self._solve_channel(channel, known) for channel in range(len(self._forces))]
        self._exact = self._solution(self._factored, found)
        if not self._exact.residual <= _DIRECT_RESIDUAL:
            raise ComputationError(
                f"the solve left {self._exact.residual:.1e} of the load out of balance. Check that the supports hold "
                "the part firmly, and that no piece hangs on one node or edge."
            )
        self._remember_only(self._exact.displacement)
        return self._exact

    def _solve_channel(self, channel: int, known: Floats | None) -> tuple[Floats, float]:
        """The displacement and its relative residual, with the moduli that were factored."""
        moduli, forces, u = self._factored, self._forces[channel], self.model.conditions.imposed[channel]
        if not u.any() and known is not None:
            u = known[channel]
            return self._iterate(moduli, u, forces - self._apply_stiffness(moduli, u), channel, None)[:2]
        if not u.any():
            return self._iterate(moduli, u, forces, channel, None)[:2]
        residual = forces - self._apply_stiffness(moduli, u)
        self._scales[channel] = np.linalg.norm(residual)
        u = self._iterate(moduli, u, residual, channel, None)[0]
        # Moving the held nodes alone takes far more force than moving the part does. Errors count against the latter.
        carried = np.linalg.norm(self.model.internal_forces(moduli, u))
        self._scales[channel] = max(carried, 1e-5 * self._scales[channel])
        return self._iterate(moduli, u, forces - self._apply_stiffness(moduli, u), channel, None)[:2]

    def _solution(self, moduli: LameParameters, found: list[tuple[Floats, float]]) -> Solution:
        displacement = np.array([u for u, _ in found])
        return Solution(displacement, self.model.stress(moduli, displacement), float(np.max([r for _, r in found])))

    def _remember_only(self, displacement: Floats) -> None:
        self._earlier = []
        for u, forces, imposed in zip(displacement, self._forces, self.model.conditions.imposed, strict=True):
            # A direction must leave the held nodes where they are.
            free = u - imposed
            energy = free @ (self._apply_stiffness(self._factored, free) if imposed.any() else forces)
            self._earlier.append(_Earlier(u, free[None], np.array([[energy]]), np.zeros_like(u)))

    def _update(self, channel: int, moduli: LameParameters, change: LameParameters) -> tuple[Floats, float]:
        """The displacement and its relative residual, which is infinite if the factor is too stale to converge."""
        forces, earlier = self._forces[channel], self._earlier[channel]
        if not self._scales[channel]:
            return earlier.latest, 0.0
        u, softened_energy = self._first_guess(channel, moduli, change)
        residual, enough = forces - self._apply_stiffness(moduli, u), _TOLERANCE**2 * softened_energy
        squared, relative = float(residual @ residual), self._relative(residual, channel)
        # Most guesses need no back-solve: their residual is far below one that was found to be small enough.
        if squared == 0 or (25 * earlier.gain * squared < enough and relative < _ITERATIVE_RESIDUAL):
            return u, relative
        u, left, error_energy = self._iterate(moduli, u, residual, channel, enough)
        self._earlier[channel] = replace(self._extended(channel, u), gain=error_energy / squared)
        return u, left

    def _first_guess(self, channel: int, moduli: LameParameters, change: LameParameters) -> tuple[Floats, float]:
        """The least potential energy along the earlier directions (Galerkin), and the energy lost to softening."""
        earlier, relative = self._earlier[channel], np.abs(change.shear) / self._factored.shear
        # The energies need only be roughly right, the work more nearly. The guess is then checked on all elements.
        changed, felt = (np.flatnonzero(relative > share * relative.max()) for share in (1e-2, 1e-4))
        lost = mutual_energies(self.model, change, earlier.directions, changed)
        energies = earlier.energies + lost
        norms = np.sqrt(np.maximum(np.diag(energies), max(1e-20 * energies[0, 0], 1e-300)))
        residual = earlier.residual - self.model.internal_forces(change, earlier.latest, felt)
        work = earlier.directions @ residual / norms
        weights = np.linalg.lstsq(energies / np.outer(norms, norms), work, rcond=1e-8)[0] / norms
        softened = lost[0, 0]
        if self.model.conditions.imposed[channel].any():
            softened = mutual_energies(self.model, change, self._exact.displacement[[channel]], changed)[0, 0]
        return earlier.latest + weights @ earlier.directions, abs(float(softened))

    def _extended(self, channel: int, u: Floats) -> _Earlier:
        """With the move to `u` as a new direction, in place of the oldest but the first."""
        earlier = self._earlier[channel]
        kept = [0, *range(1, len(earlier.directions))[2 - _REMEMBERED :]]
        directions = np.vstack([earlier.directions[kept], u - earlier.latest])
        energies = np.pad(earlier.energies[np.ix_(kept, kept)], (0, 1))
        image = self._apply_stiffness(self._factored, directions[-1])
        energies[-1] = energies[:, -1] = directions @ image
        return _Earlier(u, directions, energies, earlier.residual - image)

    def _iterate(
        self, moduli: LameParameters, u: Floats, residual: Floats, channel: int, enough: float | None
    ) -> tuple[Floats, float, float]:
        """Conjugate gradients until a correction's energy is `enough`, or with None until the residual is at its aim.

        Returns the displacement, the relative residual and the energy of all the corrections.
        """
        assert self._factor is not None
        direction, previous, total = np.zeros_like(u), 1.0, 0.0
        for _ in range(_MOST_ITERATIONS):
            if self._relative(residual, channel) <= _AIMED_RESIDUAL:
                break
            self.back_solves += 1
            correction = self.model.conditions.constraints.release(self._factor.solve(residual))
            product = float(residual @ correction)
            direction = correction + product / previous * direction
            image = self._apply_stiffness(moduli, direction)
            length, previous = product / float(direction @ image), product
            u, residual, total = u + length * direction, residual - length * image, total + length * product
            left = self._relative(residual, channel)
            if enough is not None and length * product <= enough and left <= _ITERATIVE_RESIDUAL:
                return u, left, total
        else:
            if enough is not None:
                return u, np.inf, total
        # The running residual drifts from the true one, which is what must be checked.
        return u, self._relative(self._forces[channel] - self._apply_stiffness(moduli, u), channel), total

    def _apply_stiffness(self, moduli: LameParameters, u: Floats) -> Floats:
        return self.model.conditions.constraints.release(self.model.internal_forces(moduli, u) + self.model.bed @ u)

    def _relative(self, residual: Floats, channel: int) -> float:
        return float(np.linalg.norm(residual) / max(self._scales[channel], np.finfo(float).tiny))


def solve_static(model: ElasticModel, backend: Backend = "auto") -> Solution:
    """One solve with new material."""
    return ElasticSolver(model, backend).undamaged


def reactions(model: ElasticModel, solution: Solution) -> dict[str, Floats]:
    """The force (channel, dim) that each support group puts on the new part, N. Groups share a node's evenly."""
    totals: dict[str, Floats] = {}
    for each, forces in zip(model.restraints, restraint_forces(model, solution.displacement), strict=True):
        if each.imposed is None:
            totals[each.group] = totals.get(each.group, 0) + forces.sum(axis=1)
    return totals
