// A quarter of a thick ring, with radii 10 and 20.
Point(1) = {0, 0, 0}; Point(2) = {10, 0, 0}; Point(3) = {20, 0, 0}; Point(4) = {0, 20, 0}; Point(5) = {0, 10, 0};
Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 2};
// Drawn clockwise on purpose.
Curve Loop(1) = {-4, -3, -2, -1}; Plane Surface(1) = {1};
Physical Surface("body") = {1};
Physical Curve("y0") = {1}; Physical Curve("x0") = {3}; Physical Curve("bore") = {4};
