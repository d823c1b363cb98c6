from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve
from scipy.spatial import KDTree
from skfem import ElementVector, FacetBasis, LinearForm
from skfem.helpers import dot
from skfem.models.elasticity import lame_parameters, linear_elasticity, plane_stress

from bogielife.common.errors import ComputationError
from bogielife.fem.energy import mutual_energies
from bogielife.fem.factor import factorise, uses_supernodal
from bogielife.fem.quadrature import skfem_mesh
from bogielife.fem.solver import ElasticSolver
from bogielife.fem.stress import as_matrix, principal_range, signed_von_mises, von_mises
from bogielife.fem.supernodal import factorise_supernodal
from bogielife.fem.supernodes import find_supernodes, halve_tree
from bogielife.mesh.build import build_mesh
from bogielife.mesh.elements import ELEMENTS
from bogielife.stages.stress import elastic_model
from jobs import DATA, load

BLOCK = {
    "part.geometry": str(DATA / "block.geo"),
    "mesh.size": 80,
    "support": [{"group": "bottom", "fix": ["x", "y", "z"]}],
    "probes": {},
}


def model_of(name, overrides=None):
    job = load(name, overrides)
    return elastic_model(job, build_mesh(job.part, job.mesh))


def our_unknowns(model, basis):
    """For each of scikit-fem's unknowns, ours."""
    nodes = KDTree(model.mesh.points).query(basis.doflocs.T)[1]
    return model.mesh.dim * nodes + np.arange(basis.N) % model.mesh.dim


@pytest.mark.parametrize(
    ("name", "overrides"),
    [("le1", {"mesh.size": 900}), ("le1", {"mesh.size": 900, "part.plane": "strain"}), ("le10", BLOCK)],
)
def test_stiffness_equals_the_stock_form_of_scikit_fem(name, overrides):
    model = replace(model_of(name, overrides), restraints=())
    moduli, basis = model.moduli(), model.basis
    to_lame = plane_stress if model.plane == "stress" else lame_parameters
    stock = linear_elasticity(*to_lame(model.young, model.poisson)).assemble(basis) * model.thickness
    upper, order = model.stiffness(moduli), our_unknowns(model, basis)
    ours = (upper + sparse.triu(upper, 1).T).tocsr()
    assert abs(ours[order][:, order] - stock).max() < 1e-10 * abs(stock).max()
    u = np.random.default_rng(0).normal(size=model.unknowns)
    assert model.internal_forces(moduli, u) == pytest.approx(ours @ u, abs=1e-9 * abs(stock).max())


def test_pressure_equals_the_facet_form_of_scikit_fem():
    model = model_of("le1", {"mesh.size": 500})
    mesh = skfem_mesh(model.mesh)
    rim = mesh.facets_satisfying(lambda x: (x[0] / 3250) ** 2 + (x[1] / 2750) ** 2 > 0.97, boundaries_only=True)
    basis = FacetBasis(mesh, ElementVector(ELEMENTS[2]), facets=rim)
    stock = LinearForm(lambda v, w: 10 * 100 * dot(w.n, v)).assemble(basis)
    assert model.forces[0, our_unknowns(model, basis)] == pytest.approx(stock, abs=1e-6 * abs(stock).max())


@pytest.mark.parametrize("backend", ["auto", "cholmod"])
def test_reusing_the_factor_gives_the_answer_of_a_new_one(backend):
    model = model_of("hole")
    share = 1 - 0.5 * np.exp(-np.linalg.norm(model.mesh.centres - [1.5, 0], axis=1))
    moduli = model.moduli(model.young * share, model.poisson * share)
    reused, fresh = ElasticSolver(model, backend), ElasticSolver(model, backend, always_refactor=True)
    stress, exact = reused.solve(moduli).stress, fresh.solve(moduli).stress
    assert (reused.factorisations, fresh.factorisations) == (1, 2)
    assert np.abs(stress - exact).max() < 4e-3 * np.abs(exact).max()


def test_both_backends_agree():
    model = model_of("le10", BLOCK)
    first, second = (ElasticSolver(model, backend).undamaged for backend in ("auto", "cholmod"))
    assert first.displacement == pytest.approx(second.displacement, abs=1e-9)
    assert max(first.residual, second.residual) < 1e-8


@pytest.mark.parametrize("backend", ["auto", "cholmod"])
def test_an_indefinite_matrix_is_reported(backend):
    with pytest.raises(ComputationError, match="singular"):
        factorise(sparse.csr_array([[1.0, 2.0], [0.0, 1.0]]), backend)


def test_principal_stresses_equal_the_eigenvalues():
    stress = np.vstack([np.random.default_rng(1).normal(size=(500, 6)), np.eye(6), np.zeros(6), [1, 1, 1, 0, 0, 0]])
    assert principal_range(stress) == pytest.approx(np.linalg.eigvalsh(as_matrix(stress))[:, [2, 0]], abs=1e-7)


def test_a_single_precision_factor_still_gives_the_double_precision_answer(monkeypatch):
    model = model_of("hole")
    exact = ElasticSolver(model).undamaged
    monkeypatch.setattr("bogielife.fem.solver._ROUGH_FROM", 0)
    rough = ElasticSolver(model).undamaged
    assert rough.residual < 1e-7
    assert rough.stress == pytest.approx(exact.stress, abs=1e-5)


def test_von_mises_is_that_of_the_principal_stresses():
    stress = np.random.default_rng(2).normal(size=(200, 6))
    low, middle, high = np.linalg.eigvalsh(as_matrix(stress)).T
    expected = np.sqrt(((high - middle) ** 2 + (middle - low) ** 2 + (high - low) ** 2) / 2)
    assert von_mises(stress) == pytest.approx(expected)
    assert von_mises(100 * np.eye(6)) == pytest.approx([100] * 3 + [173.205] * 3, rel=1e-5)
    assert signed_von_mises(stress) == pytest.approx(np.where(high > -low, expected, -expected))
    assert signed_von_mises(np.array([-100.0, 0, 0, 0, 0, 0])) == pytest.approx(-100)


def test_a_pulled_sheet_follows_hookes_law():
    model = model_of("bar")
    moved = ElasticSolver(model).undamaged.displacement.reshape(-1, 2)
    assert moved * 210000 == pytest.approx((model.mesh.points + np.array([5, 10])) * [-0.3, 1], abs=1e-6)


@pytest.mark.parametrize(("name", "overrides"), [("le1", {"mesh.size": 900}), ("le10", BLOCK)])
def test_nodal_arrays_go_to_the_basis_and_back(name, overrides):
    model = model_of(name, overrides)
    points, scalar = model.mesh.points, model.basis.split_bases()[0]
    places = np.array(model.basis.global_coordinates())
    assert np.array(model.basis.interpolate(model.to_basis(points))) == pytest.approx(places)
    assert np.array(scalar.interpolate(model.to_basis(points[:, 1]))) == pytest.approx(places[1])
    for nodal in (points, points[:, 1]):
        assert (model.from_basis(model.to_basis(nodal)) == nodal).all()
    for convert in (model.to_basis, model.from_basis):
        with pytest.raises(ValueError, match="expected a"):
            convert(points.T)


@pytest.mark.skipif(not uses_supernodal("auto"), reason="needs MKL")
@pytest.mark.parametrize("overrides", [None, BLOCK | {"mesh.size": 25}], ids=["2D", "3D"])
def test_the_supernodal_factor_solves_as_superlu_does_on_any_number_of_cores(monkeypatch, overrides):
    monkeypatch.setattr("bogielife.fem.supernodes._MOST_NODES", 9)
    model = model_of("le10" if overrides else "hole", overrides)
    upper, supernodes = model.stiffness(model.moduli()), find_supernodes(model.mesh)
    whole = sparse.csc_array(upper + sparse.triu(upper, 1).T)
    exact = np.random.default_rng(3).normal(size=model.unknowns)
    factors = []
    for threads in (1, 3):
        monkeypatch.setattr("bogielife.fem.supernodal.thread_count", lambda threads=threads: threads)
        factors.append(factorise_supernodal(upper, supernodes, model.mesh.dim))
    assert np.array_equal(factors[0].values, factors[1].values)
    error = factors[0].solve(whole @ exact) - spsolve(whole, whole @ exact)
    assert error @ whole @ error < 1e-9 * (exact @ whole @ exact)
    solutions = []
    for threads in (1, 2):
        monkeypatch.setattr("bogielife.common.threads.thread_count", lambda threads=threads: threads)
        solutions.append(factors[0].solve(exact))
    assert np.array_equal(*solutions)
    with pytest.raises(ComputationError, match="not positive definite"):
        factorise_supernodal(-upper, supernodes, model.mesh.dim)
    far = sparse.csr_array(np.ones((1, model.unknowns)))
    far.resize(upper.shape)
    with pytest.raises(ComputationError, match="share no element"):
        factorise_supernodal(upper + far, supernodes, model.mesh.dim)


@pytest.mark.skipif(not uses_supernodal("auto"), reason="needs MKL")
def test_the_halves_of_the_tree_are_even_and_update_only_themselves_and_the_trunk():
    supernodes = find_supernodes(model_of("le10", BLOCK | {"mesh.size": 15}).mesh)
    sides, heights = halve_tree(supernodes), np.diff(supernodes.starts)
    updated = sides[supernodes.owners[supernodes.rows]]
    assert ((updated == sides.repeat(heights)) | (updated == 2)).all()
    first, second, trunk = np.bincount(sides, heights * np.diff(supernodes.firsts))
    assert 0.6 < first / second < 1.6
    assert trunk < first + second


@pytest.mark.parametrize(
    "overrides", [None, {"part.plane": "strain"}, BLOCK], ids=["plane stress", "plane strain", "3D"]
)
def test_mutual_energies_are_the_work_of_the_elements_nodal_forces(monkeypatch, overrides):
    monkeypatch.setattr("bogielife.fem.energy._CHUNK", 20)
    model, random = model_of("le10" if overrides is BLOCK else "hole", overrides), np.random.default_rng(5)
    count = len(model.mesh.cells)
    moduli = model.moduli(random.uniform(1e5, 2e5, count), random.uniform(0.1, 0.4, count))
    displacements, some = random.normal(size=(3, model.unknowns)), np.arange(0, count, 3)
    works = displacements @ np.transpose([model.internal_forces(moduli, u, some) for u in displacements])
    assert mutual_energies(model, moduli, displacements, some) == pytest.approx(works, abs=1e-10 * works.max())


def test_a_softened_solution_once_found_is_guessed_again_with_no_back_solve():
    model = model_of("hole")
    solver, share = ElasticSolver(model), np.ones(len(model.mesh.cells))
    share[np.argsort(-von_mises(solver.undamaged.stress[0]).max(axis=1))[:40]] = 0.7
    moduli = model.moduli(model.young * share)
    first, spent = solver.solve(moduli), solver.back_solves
    again = solver.solve(moduli)
    assert solver.back_solves == spent
    assert np.abs(again.stress - first.stress).max() < 1e-3 * first.stress.max()
