// A section through a cast wall, to put defects in. 2D, centred on the origin, pulled along y. Millimetres.
SetFactory("OpenCASCADE");
DefineConstant[ wall = {18, Min 5, Max 200, Name "wall"} ];
Rectangle(1) = {-wall/2, -1.5*wall, 0, wall, 3*wall};
Physical Surface("body") = {1};
Physical Curve("bottom") = {1};
Physical Curve("top") = {3};
Physical Point("anchor") = {1};
