"""A planar crack grown in a solid: its fronts, the cracked mesh, and K along them."""
