import numpy as np
import pytest

from bogielife.common.errors import InputError
from findings import codes

NODES = """*Node
1, 0., 0., 0.
2, 20., 0., 0.
3, 20., 30., 0.
4, 0., 30., 0.
5, 0., 0., 5.D1
6, 20., 0., 50.
7, 20., 30., 50.
8, 0., 30., 50.
"""
BRICK = NODES + "*Element, type=C3D8R, elset=Steel\n1, 1, 2, 3, 4,\n5, 6, 7, 8\n"
ASSEMBLY = f"""*Heading
** Job name: Рама
*Part, name=Block
{BRICK}*Nset, nset=Base, generate
1, 4, 1
*End Part
*Assembly, name=Assembly
*Instance, name=A, part=Block
*End Instance
*Instance, name=B,
 part=block
100., 0., 0.
100., 0., 0., 100., 0., 1., 90.
*End Instance
*Elset, elset=_Top_S2, internal, instance=B
1,
*Surface, type=ELEMENT, name="Top face"
_Top_S2, S2
*Nset, nset=Bases
A.Base, b.base
*Nset, nset=Corner, instance=B
7,
*Tie, name=Glue
*End Assembly
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
def test_instances_are_moved_then_turned(write, read, extent, encoding):
    mesh = read(write("a.inp", ASSEMBLY.replace("\n", "\r\n"), encoding))
    assert extent(mesh) == pytest.approx(2 * 30000)
    assert mesh.points[mesh.groups["Corner"].nodes[0]] == pytest.approx([70, 20, 50])
    assert [extent(mesh, name) for name in ("A.Base", "Bases", "Top face")] == pytest.approx([600, 1200, 600])
    assert mesh.points[mesh.groups["Top face"].nodes].min(axis=0) == pytest.approx([70, 0, 50])
    assert "deck_connections" in codes(mesh)


@pytest.mark.parametrize(
    ("kind", "nodes", "centres"),
    [
        ("C3D8", "1,2,3,4,5,6,7,8", ["1234", "5678", "1256", "2367", "3478", "1458"]),
        ("C3D6", "1,2,3,5,6,7", ["123", "567", "1256", "2367", "1357"]),
        ("C3D4", "1,2,4,5", ["124", "125", "245", "145"]),
    ],
)
def test_face_labels_follow_the_manual(write, read, kind, nodes, centres):
    surfaces = "".join(f"*SURFACE,NAME=F{n}\n1,S{n}\n" for n in range(1, len(centres) + 1))
    mesh = read(write("a.inp", f"{NODES}*ELEMENT,TYPE={kind}\n1,{nodes}\n{surfaces}"))
    given = np.array([[float(x.replace("D", "e")) for x in line.split(",")[1:]] for line in NODES.splitlines()[1:]])
    for number, corners in enumerate(centres, 1):
        found = mesh.points[np.unique(mesh.groups[f"F{number}"].cells[:, :3])]
        assert found.mean(axis=0) == pytest.approx(given[[int(digit) - 1 for digit in corners]].mean(axis=0))


def test_a_collapsed_brick_is_a_wedge(write, read, extent):
    assert extent(read(write("a.inp", NODES + "*Element, type=C3D8\n1, 1, 2, 3, 3, 5, 6, 7, 7\n"))) == pytest.approx(
        15000
    )


def test_node_sets_become_faces_edges_or_nodes(write, read, extent):
    sets = "*NSET,NSET=Steel\n5,6,7,8\n*NSET,NSET=Edge\n1,5\n*NSET,NSET=Apart\n1,3,7\n*SURFACE,NAME=Skin\nSteel,\n"
    mesh = read(write("a.inp", BRICK + sets))
    assert [extent(mesh, name) for name in ("Steel", "Edge", "Skin", "Steel_elements")] == pytest.approx(
        [600, 50, 6200, 30000]
    )
    assert mesh.groups["Apart"].dim == 0


def test_included_files_and_units(write, read, extent):
    write("mesh/nodes.txt", NODES.removeprefix("*Node\n"))
    write("mesh/all.inp", "*NODE, INPUT=nodes.txt\n" + BRICK.removeprefix(NODES))
    mesh = read(write("a.inp", "*include, input=mesh\\all.inp\n"), unit="cm")
    assert extent(mesh) == pytest.approx(3e7)
    assert "model_unit" not in codes(mesh)


def test_what_is_not_modelled_is_named(write, read):
    extra = "*Node\n9, 5, 5, 99\n*Element, type=B31\n2, 7, 9\n*Element, type=S3\n3, 6, 7, 9\n*Nset, nset=Pilot\n9\n"
    mesh = read(write("a.inp", BRICK + extra + "*Material, name=A\n*Material, name=B\n*Cload\nPilot, 1, 1.\n"))
    told = " ".join(note.text for note in mesh.notes)
    assert all(words in told for words in ("B31", "1 line or surface", "Pilot", "2 materials", "*CLOAD"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (BRICK.replace("7, 8\n", "7, 9\n"), "node 9 is used but never defined"),
        (BRICK.replace("7, 8\n", "7\n"), "line 12: element 1 does not have the 8 nodes"),
        (BRICK.replace("2, 20., 0., 0.", "2, 20,5, 0,0, 0"), "line 3: a node is"),
        (BRICK.replace("2, 20., 0.", "2, 2O., 0."), "line 3: '2O.' is not a number"),
        (BRICK.replace("2, 20., 0.", "2, nan, 0."), "not a finite"),
        (BRICK + "*Node\n3, 1, 1, 1\n", "node 3 is defined twice"),
        (BRICK + "2, 1, 2, 3, 4, 5, 6, 7, 8\n", "overlap"),
        (BRICK + "*Ngen\n1, 8\n", r"\*NGEN"),
        (BRICK + "*Nset, nset=A\nB\n", "'B' is neither"),
        (BRICK + "*Nset, nset=A, generate\n1, 99999999999\n", "GENERATE"),
        (BRICK + "*Include, input=a.inp\n", "includes itself"),
        (BRICK + "*Include, input=b.inp\n", "'b.inp' is missing"),
        (NODES + "*Element, type=CAX4\n1, 1, 2, 3, 4\n", "axisymmetric"),
        (NODES + "*Element, type=S4R\n1, 1, 2, 6, 5\n", "shell"),
        (NODES, "no solid"),
        ("*Part, name=A\n" + BRICK, "ends inside"),
    ],
    ids=lambda value: value[:30] if "\n" not in value else "",
)
def test_refusals_name_the_cause(write, read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(write("a.inp", text))
