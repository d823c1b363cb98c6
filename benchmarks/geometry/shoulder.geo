// A bar along y with a shoulder fillet: half of a flat bar (2D), or with round = 1 a quarter of a shaft. Millimetres.
SetFactory("OpenCASCADE");
DefineConstant[
  net = {100, Name "net"}, gross = {120, Name "gross"}, radius = {8, Name "radius"}, round = {0, Name "round"}
];
a = net/2; b = gross/2;
Point(1) = {0, -net, 0}; Point(2) = {a, -net, 0}; Point(3) = {a, 0, 0}; Point(4) = {a + radius, 0, 0};
Point(5) = {a + radius, radius, 0}; Point(6) = {b, radius, 0}; Point(7) = {b, net, 0}; Point(8) = {0, net, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Circle(3) = {3, 4, 5}; Line(4) = {5, 6}; Line(5) = {6, 7}; Line(6) = {7, 8};
Line(7) = {8, 1};
Curve Loop(1) = {1:7}; Plane Surface(1) = {1};
e = 1e-2; w = b + e;
If (round)
  Extrude {{0, 1, 0}, {0, 0, 0}, -Pi/2} { Surface{1}; }
  Physical Volume("body") = {1};
  Physical Surface("thin_end") = Surface In BoundingBox{-w, -net - e, -w, w, -net + e, w};
  Physical Surface("thick_end") = Surface In BoundingBox{-w, net - e, -w, w, net + e, w};
  Physical Surface("x0") = Surface In BoundingBox{-e, -net - e, -w, e, net + e, w};
  Physical Surface("z0") = {1};
Else
  Physical Surface("body") = {1};
  Physical Curve("thin_end") = {1}; Physical Curve("thick_end") = {6}; Physical Curve("x0") = {7};
EndIf
Mesh.MeshSizeFromCurvature = 12;
