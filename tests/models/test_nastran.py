import pytest

from bogielife.common.errors import InputError

DECK = """SOL 101
CEND
TITLE = A BRICK
BEGIN BULK
$ Small, large and free fields
GRID           1              0.      0.      0.
GRID    2               2.+1    0.      0.
GRID*                  3                             20.             30.*G3
*G3                   0.
grid,4,,0.,3.D1,0.
GRID\t5\t\t0.\t0.\t50.
GRID           6        20.000000.000000500.00-1
GRID,7,,20.,30.,50.
GRID,8,,0.,30.,50.
CHEXA          1       7       1       2       3       4       5       6+E1
+E1            7       8
SPC1,1,123,1,THRU,4
SPC,2,5,1,0.,6,1,0.
FORCE,3,7,,1.,0.,0.,1.
PLOAD4,4,1,1.,,,,2,7
ENDDATA
"""


def test_every_field_format_and_the_groups(write, read, extent):
    mesh = read(write("a.bdf", DECK))
    names = ("property_7", "spc_1_123", "spc_2_1", "pressure_4")
    assert [extent(mesh, name) for name in names] == pytest.approx([30000, 600, 20, 1500])
    assert mesh.points[mesh.groups["force_3"].nodes[0]] == pytest.approx([20, 30, 50])


@pytest.mark.parametrize(
    ("system", "place"), [("CORD2R", "0.,40.,0."), ("CORD2C", "40.,90.,0."), ("CORD2S", "40.,90.,90.")]
)
def test_nodes_in_a_coordinate_system_within_another(write, read, system, place):
    # System 2 has its origin at (20, 30, 10), z along the basic x and x along the basic y: so y is the basic z.
    systems = f"CORD2R,1,,20.,30.,10.,20.,30.,11.\n,21.,30.,10.\n{system},2,1,0.,0.,0.,1.,0.,0.,+\n+,0.,1.,0.\n"
    mesh = read(write("a.bdf", DECK.replace("GRID,7,,20.,30.,50.\n", f"{systems}GRID,7,2,{place}\n")))
    assert mesh.points[mesh.groups["force_3"].nodes[0]] == pytest.approx([20, 30, 50])


def test_a_tetrahedron_with_some_mid_side_nodes_in_an_included_file(write, read, extent):
    write("nodes.dat", "GRID,1,,0.,0.,0.\nGRID,2,,6.,0.,0.\nGRID,3,,0.,6.,0.\nGRID,4,,0.,0.,6.\nGRID,5,,0.,3.1,2.9\n")
    mesh = read(
        write("a.bdf", "INCLUDE 'nodes.dat'\nCTETRA,1,1,1,2,3,4,,\n,,,,5\nPLOAD4,1,1,1.,,,,1,4\nRBE2,9,1,123,2\n")
    )
    assert mesh.points[mesh.cells[0, 9]] == pytest.approx([0, 3.1, 2.9])
    assert [extent(mesh), extent(mesh, "pressure_1")] == pytest.approx([36, 18])
    assert any(note.kind == "warning" and "RBE2" in note.text for note in mesh.notes)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("+E1            7       8\n", "", "line 15: this CHEXA lacks a corner"),
        ("+E1            7", "+E2            7", "line 16: this continuation"),
        ("GRID,8,,", "GRID,8,5,", "line 14: no CORD2 card defines system 5"),
        ("GRID,8,,0.,30.,50.", "=,*1,,0.,==", "replication"),
        ("GRID,8,,0.,30.,50.", "GRID 8 0. 30. 50.", "line 14: this is not a Nastran card"),
        ("GRID,8,,0.,30.,50.\n", "", "GRID 8 is used but never defined"),
        ("ENDDATA", "", "cut short"),
        ("ENDDATA", "CQUADX,2,1,1,2,3,4\nENDDATA", "CQUADX is not supported"),
    ],
)
def test_refusals_name_the_cause(write, read, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(write("a.bdf", DECK.replace(old, new)))
