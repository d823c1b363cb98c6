"""One static solve by NGSolve of the frame.npz that whole_life.py writes. Prints the largest displacement, mm."""

import json

import ngsolve as ng
import numpy as np
from netgen import meshing


def read_mesh(stored, groups):
    mesh = meshing.Mesh(dim=3)
    mesh.AddPoints(stored["points"])
    # Netgen orders the mid-side nodes its own way.
    mesh.AddElements(
        3, mesh.AddRegion("body", 3), stored["cells"][:, [0, 2, 1, 3, 6, 4, 7, 5, 9, 8]].astype(np.int32, "C")
    )
    for group in groups:
        mesh.AddElements(2, mesh.AddRegion(group, 2), stored[group][:, [0, 1, 2, 4, 5, 3]].astype(np.int32, "C"))
    return ng.Mesh(mesh)


def main():
    stored = np.load("frame.npz")
    job = json.loads(str(stored["job"]))
    young, poisson = job["material"]["young"], job["material"]["poisson"]
    lame, shear = young * poisson / (1 + poisson) / (1 - 2 * poisson), young / 2 / (1 + poisson)
    mesh = read_mesh(stored, {each["group"] for each in job["support"] + job["load"]})
    space = ng.VectorH1(mesh, order=2)
    u, v = space.TnT()
    stiffness, forces = ng.BilinearForm(space, symmetric=True), ng.LinearForm(space)
    stiffness += (
        2 * shear * ng.InnerProduct(ng.Sym(ng.Grad(u)), ng.Sym(ng.Grad(v))) + lame * ng.div(u) * ng.div(v)
    ) * ng.dx

    def area(group):
        return ng.Integrate(1, mesh, definedon=mesh.Boundaries(group))

    for each in job["support"]:
        for axis in map("xyz".index, each["fix"]):
            stiffness += each["stiffness"] / area(each["group"]) * u[axis] * v[axis] * ng.ds(each["group"])
    for each in job["load"]:
        forces += ng.CF(tuple(each["force"])) / area(each["group"]) * v * ng.ds(each["group"])
    solution = ng.GridFunction(space)
    with ng.TaskManager():
        stiffness.Assemble()
        forces.Assemble()
        solution.vec.data = stiffness.mat.Inverse(inverse="sparsecholesky") * forces.vec
    corners = np.unique(stored["cells"][:, :4])
    print(f"{np.linalg.norm([part.vec.FV().NumPy()[corners] for part in solution.components], axis=0).max():.5f}")


if __name__ == "__main__":
    main()
