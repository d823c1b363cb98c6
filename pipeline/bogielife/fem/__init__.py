"""Linear elasticity on quadratic triangles and tetrahedra."""
