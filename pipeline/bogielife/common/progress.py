"""How computing code reports progress without printing."""

from collections.abc import Callable

# Called with the stage's name and the share of it that is done, 0 to 1, or None when that is unknown.
Progress = Callable[[str, float | None], None]


def silent(stage: str, done: float | None) -> None:
    """The progress callback that shows nothing."""
