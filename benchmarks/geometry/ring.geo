// A quarter of a ring. 2D, cut on x = 0 and y = 0. Millimetres.
SetFactory("OpenCASCADE");
DefineConstant[ bore = {70, Name "bore"}, outside = {90, Name "outside"} ];
a = bore/2; b = outside/2;
Point(1) = {0, 0, 0}; Point(2) = {a, 0, 0}; Point(3) = {b, 0, 0}; Point(4) = {0, b, 0}; Point(5) = {0, a, 0};
Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 2};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Physical Surface("body") = {1};
Physical Curve("y0") = {1}; Physical Curve("outside") = {2}; Physical Curve("x0") = {3}; Physical Curve("bore") = {4};
