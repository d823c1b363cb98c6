// D. Wagner's compact specimen with three holes (PhD thesis, UTSA, 2018), without its notch. Millimetres.
SetFactory("OpenCASCADE");
Rectangle(1) = {-10, -24, 0, 50, 48};
Disk(2) = {0, 11, 0, 5}; Disk(3) = {0, -11, 0, 5};
Disk(4) = {18, 10, 0, 4}; Disk(5) = {30, 0, 0, 2}; Disk(6) = {25, -10, 0, 4};
BooleanDifference(7) = { Surface{1}; Delete; }{ Surface{2:6}; Delete; };
Physical Surface("body") = {7};
Physical Curve("pin_top") = Curve In BoundingBox{-5.1, 5.9, -1, 5.1, 16.1, 1};
Physical Curve("pin_bottom") = Curve In BoundingBox{-5.1, -16.1, -1, 5.1, -5.9, 1};
Physical Point("anchor") = Point In BoundingBox{39, 23, -1, 41, 25, 1};
Physical Point("guide") = Point In BoundingBox{39, -25, -1, 41, -23, 1};
Mesh.MeshSizeFromCurvature = 24;
