SetFactory("OpenCASCADE");
Box(1) = {-50, 0, -50, 100, 500, 100};
Box(2) = {-40, 0, -40, 80, 500, 80};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Physical Volume("body") = {3};
Physical Surface("bottom") = Surface In BoundingBox{-51, -1, -51, 51, 1, 51};
Physical Surface("top") = Surface In BoundingBox{-51, 499, -51, 51, 501, 51};
