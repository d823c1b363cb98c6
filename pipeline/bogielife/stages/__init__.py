"""The steps of a run, each joining the job to one computing layer."""
