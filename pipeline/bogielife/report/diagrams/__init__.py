"""The pictures of the commands that have no run folder."""
