Include "sizes.geo";
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, width, height};
Physical Surface("body") = {1};
Physical Curve("bottom") = {1};
Physical Curve("top") = {3};
Physical Point("anchor") = {1};
