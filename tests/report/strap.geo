// A strap with a bolt hole, pulled along x.
SetFactory("OpenCASCADE");
Box(1) = {-60, -30, 0, 120, 60, 12};
Cylinder(2) = {0, 4, -1, 0, 0, 14, 10};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
Physical Volume("body") = {3};
Physical Surface("held") = Surface In BoundingBox{-61, -31, -1, -59, 31, 13};
Physical Surface("pulled") = Surface In BoundingBox{59, -31, -1, 61, 31, 13};
