"""The [crack] table."""

from typing import Literal

from bogielife.job.base import Direction, Point, Section, Size


class Crack(Section):
    method: Literal["handbook", "front", "elements", "none"] = "handbook"
    """How the life is carried from initiation to fracture."""
    centre: Point | None = None
    """Centre of a flaw that is there from the start, mm."""
    normal: Direction | None = None
    """Normal of its plane."""
    along: Direction | None = None
    """Direction of its length."""
    length: Size | None = None
    """Its full length, mm."""
    depth: Size | None = None
    """Its depth, mm."""
    points: tuple[Point, ...] | None = None
    """In 2D: a crack that is there from the start, as a line through these points, mm."""
    stop_length: Size | None = None
    """Stop when the crack is this long, mm."""
    stop_at_wall: bool = False
    """With method "elements": stop once the removed elements pierce the wall."""

    @property
    def has_flaw(self) -> bool:
        """Whether growth starts from a given flaw, with no initiation stage."""
        return self.centre is not None or self.points is not None
