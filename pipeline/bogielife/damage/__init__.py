"""S-N curves, kinetic curves and the degradation loop."""
