"""Values as text for messages and terminals."""

from collections.abc import Iterable


def printable(text: str) -> str:
    """Without control characters, so that a name from a file cannot start a line or steer the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def format_point(point: Iterable[float]) -> str:
    """Coordinates in mm as "(1.5, 0, 20)", with rounding noise shown as 0."""
    return f"({', '.join(f'{round(float(value), 4) + 0.0:.5g}' for value in point)})"


def rounded(value: float, figures: int) -> float:
    """To this many significant figures."""
    return float(f"{value:.{figures}g}")
