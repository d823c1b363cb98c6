// The flat specimen with a central slit that stands for a cast wall with a defect. 2D, pulled along y. Millimetres.
SetFactory("OpenCASCADE");
DefineConstant[
  width = {18, Min 14, Max 60, Name "width"},
  slit_length = {5, Min 2, Max 10, Name "slit_length"},             // tip to tip
  slit_width = {0.3, Min 0.1, Max 1, Name "slit_width"},            // its ends are half circles
  ligament_size = {0.2, Min 0.02, Max 2, Name "ligament_size"}      // element size along the crack's path
];
r = slit_width/2; x = slit_length/2 - r;
Rectangle(1) = {-width/2, -1.5*width, 0, width, 3*width};
Point(11) = {-x, -r, 0}; Point(12) = {x, -r, 0}; Point(13) = {x + r, 0, 0};
Point(14) = {x, r, 0}; Point(15) = {-x, r, 0}; Point(16) = {-x - r, 0, 0};
Point(17) = {x, 0, 0}; Point(18) = {-x, 0, 0};
Line(11) = {11, 12}; Circle(12) = {12, 17, 13}; Circle(13) = {13, 17, 14};
Line(14) = {14, 15}; Circle(15) = {15, 18, 16}; Circle(16) = {16, 18, 11};
Delete { Point{17, 18}; }
Curve Loop(11) = {11 : 16}; Plane Surface(2) = {11};
BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };

e = 1e-3; w = width/2 + e; h = 1.5*width;
Physical Surface("body") = {3};
Physical Curve("bottom") = Curve In BoundingBox{-w, -h - e, -e, w, -h + e, e};
Physical Curve("top") = Curve In BoundingBox{-w, h - e, -e, w, h + e, e};
Physical Point("anchor") = Point In BoundingBox{-w, -h - e, -e, 0, -h + e, e};

Field[1] = Box;
Field[1].XMin = -w; Field[1].XMax = w; Field[1].YMin = -0.8; Field[1].YMax = 0.8; Field[1].ZMin = -1; Field[1].ZMax = 1;
Field[1].VIn = ligament_size; Field[1].VOut = width/6; Field[1].Thickness = width/2;
Background Field = 1;
Mesh.MeshSizeFromCurvature = 16;
Mesh.MeshSizeExtendFromBoundary = 0;
