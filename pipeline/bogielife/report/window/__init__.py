"""The part in a PyVista window."""
