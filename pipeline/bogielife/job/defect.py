"""The [[defect]] table."""

from bogielife.job.base import Point, Section


class Defect(Section):
    centre: Point
    """mm."""
