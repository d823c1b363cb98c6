"""The part and its fields as pictures, drawn without OpenGL."""
