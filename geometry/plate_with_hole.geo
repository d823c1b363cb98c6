// A strip with a central hole. 2D, pulled along y. Millimetres.
SetFactory("OpenCASCADE");
DefineConstant[
  width = {18, Min 14, Max 200, Name "width"},
  hole = {3, Min 1, Max 12, Name "hole"},                           // diameter
  ligament_size = {0.2, Min 0.02, Max 5, Name "ligament_size"}      // element size along the crack's path
];
Rectangle(1) = {-width/2, -width, 0, width, 2*width};
Disk(2) = {0, 0, 0, hole/2};
BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };

e = 1e-3; w = width/2 + e;
Physical Surface("body") = {3};
Physical Curve("bottom") = Curve In BoundingBox{-w, -width - e, -e, w, -width + e, e};
Physical Curve("top") = Curve In BoundingBox{-w, width - e, -e, w, width + e, e};
Physical Point("anchor") = Point In BoundingBox{-w, -width - e, -e, 0, -width + e, e};

Field[1] = Box;
Field[1].XMin = -w; Field[1].XMax = w; Field[1].YMin = -0.8; Field[1].YMax = 0.8; Field[1].ZMin = -1; Field[1].ZMax = 1;
Field[1].VIn = ligament_size; Field[1].VOut = width/6; Field[1].Thickness = width/2;
Background Field = 1;
Mesh.MeshSizeFromCurvature = 32;
Mesh.MeshSizeExtendFromBoundary = 0;
