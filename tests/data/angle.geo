// An L with a sharp inner corner at (10, 10).
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 40, 40};
Rectangle(2) = {10, 10, 0, 40, 40};
BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };
Physical Surface("body") = {3};
Physical Curve("top") = Curve In BoundingBox{-1, 39, -1, 11, 41, 1};
Physical Curve("tip") = Curve In BoundingBox{39, -1, -1, 41, 11, 1};
