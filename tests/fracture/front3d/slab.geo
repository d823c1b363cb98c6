// A plate with a face on y = 0, pulled along z.
SetFactory("OpenCASCADE");
DefineConstant[ width = {200, Name "width"}, wall = {20, Name "wall"}, height = {600, Name "height"} ];
Box(1) = {-width/2, 0, -height/2, width, wall, height};
Physical Volume("body") = {1};
Physical Surface("bottom") = {5};
Physical Surface("top") = {6};
Physical Point("anchor") = {2};
Physical Point("guide") = {6};
