"""The [[bearing]] table."""

from bogielife.job.base import Section


class Bearing(Section):
    group: str
    """The support whose reaction the bearing carries."""
