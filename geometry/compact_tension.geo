// Compact-tension specimen in the usual proportions. 2D; the load line is x = 0 and the notch lies on y = 0. Millimetres.
SetFactory("OpenCASCADE");
DefineConstant[
  width = {50, Min 40, Max 100, Name "width"},                      // W: from the load line to the back face
  notch_length = {15, Min 8, Max 30, Name "notch_length"},          // from the load line to the root
  notch_radius = {0.5, Min 0.1, Max 1.5, Name "notch_radius"},
  ligament_size = {1, Min 0.05, Max 5, Name "ligament_size"}        // element size along the crack's path
];
front = -0.25*width; h = 0.6*width; pin = 0.275*width; r = notch_radius; x = notch_length - r;
Point(1) = {front, -h, 0}; Point(2) = {width, -h, 0}; Point(3) = {width, h, 0}; Point(4) = {front, h, 0};
Point(5) = {front, r, 0}; Point(6) = {x, r, 0}; Point(7) = {notch_length, 0, 0}; Point(8) = {x, -r, 0};
Point(9) = {front, -r, 0}; Point(10) = {x, 0, 0};
For i In {1 : 5}
  Line(i) = {i, i + 1};
EndFor
Circle(6) = {6, 10, 7}; Circle(7) = {7, 10, 8}; Line(8) = {8, 9}; Line(9) = {9, 1};
Delete { Point{10}; }
Curve Loop(1) = {1 : 9}; Plane Surface(1) = {1};
Disk(2) = {0, pin, 0, width/8}; Disk(3) = {0, -pin, 0, width/8};
BooleanDifference(4) = { Surface{1}; Delete; }{ Surface{2, 3}; Delete; };

e = 1e-2; b = width/8 + e;
Physical Surface("body") = {4};
Physical Curve("pin_top") = Curve In BoundingBox{-b, pin - b, -e, b, pin + b, e};
Physical Curve("pin_bottom") = Curve In BoundingBox{-b, -pin - b, -e, b, -pin + b, e};
// The pin forces balance, so these two corners only stop the specimen drifting.
Physical Point("anchor") = Point In BoundingBox{width - e, h - e, -e, width + e, h + e, e};
Physical Point("guide") = Point In BoundingBox{width - e, -h - e, -e, width + e, -h + e, e};

Field[1] = Box;
Field[1].XMin = x; Field[1].XMax = width; Field[1].YMin = -0.8; Field[1].YMax = 0.8; Field[1].ZMin = -1; Field[1].ZMax = 1;
Field[1].VIn = ligament_size; Field[1].VOut = width/12; Field[1].Thickness = width/4;
// Elements grow gradually from the root, whose radius sets their size.
Field[2] = Ball;
Field[2].XCenter = x; Field[2].Radius = 1.5*r; Field[2].VIn = r/4; Field[2].VOut = width/12; Field[2].Thickness = width/4;
Field[3] = Min; Field[3].FieldsList = {1, 2};
Background Field = 3;
Mesh.MeshSizeFromCurvature = 24;
Mesh.MeshSizeExtendFromBoundary = 0;
