// A quarter of a round bar with a half-round groove. Its axis is y, and it is cut on x = 0 and z = 0. Millimetres.
SetFactory("OpenCASCADE");
DefineConstant[
  diameter = {12, Min 10, Max 40, Name "diameter"},
  notch_radius = {1, Min 0.5, Max 3, Name "notch_radius"}           // the groove's radius, and so its depth
];
r = diameter/2; h = 1.5*diameter;
Cylinder(1) = {0, -h, 0, 0, 2*h, 0, r};
Torus(2) = {0, 0, 0, r, notch_radius};
// Turned about its axis too, so that its seam falls outside the quarter.
Rotate {{0, 0, 1}, {0, 0, 0}, Pi} { Volume{2}; }
Rotate {{1, 0, 0}, {0, 0, 0}, Pi/2} { Volume{2}; }
Box(3) = {0, -2*h, 0, diameter, 4*h, diameter};
BooleanDifference(4) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
BooleanIntersection(5) = { Volume{4}; Delete; }{ Volume{3}; Delete; };

e = 1e-2;
Physical Volume("body") = {5};
Physical Surface("bottom") = Surface In BoundingBox{-e, -h - e, -e, r + e, -h + e, r + e};
Physical Surface("top") = Surface In BoundingBox{-e, h - e, -e, r + e, h + e, r + e};
Physical Surface("x0") = Surface In BoundingBox{-e, -h - e, -e, e, h + e, r + e};
Physical Surface("z0") = Surface In BoundingBox{-e, -h - e, -e, r + e, h + e, e};

// Sizes grow with the distance from the groove's root.
Field[1] = MathEval;
Field[1].F = Sprintf("%g + 0.4*sqrt((sqrt(x^2 + z^2) - %g)^2 + y^2)", notch_radius/5, r - notch_radius);
Background Field = 1;
Mesh.MeshSizeFromCurvature = 16;
Mesh.MeshSizeExtendFromBoundary = 0;
