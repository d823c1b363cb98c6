// Two separate strips with a hole each, so that a load on one leaves the other unstressed.
SetFactory("OpenCASCADE");
DefineConstant[ radius = {2, Name "radius"} ];
For i In {0:1}
  Rectangle(1 + i) = {30 * i, 0, 0, 20, 30};
  Disk(3 + i) = {30 * i + 10, 15, 0, radius};
EndFor
BooleanDifference{ Surface{1, 2}; Delete; }{ Surface{3, 4}; Delete; }
e = 1e-3;
Physical Surface("body") = Surface{:};
Physical Curve("bottom") = Curve In BoundingBox{-e, -e, -e, 50 + e, e, e};
Physical Curve("left") = Curve In BoundingBox{-e, 30 - e, -e, 20 + e, 30 + e, e};
Physical Curve("right") = Curve In BoundingBox{30 - e, 30 - e, -e, 50 + e, 30 + e, e};
