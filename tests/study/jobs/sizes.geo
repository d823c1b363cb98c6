DefineConstant[ width = {10, Name "width"} ];
height = 20;
