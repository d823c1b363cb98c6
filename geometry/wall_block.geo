// A piece of cast wall, to put defects in. Centred on the origin, its thickness along x, pulled along y. Millimetres.
SetFactory("OpenCASCADE");
DefineConstant[ wall = {18, Min 5, Max 200, Name "wall"} ];
Box(1) = {-wall/2, -1.5*wall, -wall, wall, 3*wall, 2*wall};
Physical Volume("body") = {1};
Physical Surface("bottom") = {3};
Physical Surface("top") = {4};
e = 1e-3;
Physical Point("anchor") = Point In BoundingBox{-wall, -2*wall, -wall - e, 0, 0, 0};
Physical Point("guide") = Point In BoundingBox{-wall, -2*wall, 0, 0, 0, wall + e};
