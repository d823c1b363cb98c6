"""The [material.endurance] table."""

from bogielife.job.base import Section


class Endurance(Section):
    """Derive the S-N curve from the steel and its surface by GOST 25.504."""
