"""The calculation sheet: every intermediate value, with the formula it comes from."""

from dataclasses import dataclass
from math import isfinite
from typing import TypeVar

from bogielife.common.notes import Note

Value = TypeVar("Value", float, str)
GIVEN = "given"
ASSUMED = "assumed"


@dataclass(frozen=True)
class Line:
    """`source` is the standard's formula or table, or says that the value was given or assumed."""

    section: str
    symbol: str
    meaning: str
    value: float | str
    unit: str
    source: str


class Sheet:
    """Collects lines and notes while one calculation runs."""

    def __init__(self) -> None:
        self._section = ""
        self._lines: list[Line] = []
        self._notes: dict[str, Note] = {}

    def begin(self, section: str) -> None:
        self._section = section

    def put(self, symbol: str, meaning: str, value: Value, unit: str = "", source: str = GIVEN) -> Value:
        """Record a value and hand it back."""
        if not isinstance(value, str) and not isfinite(value):
            raise OverflowError(meaning)
        self._lines.append(Line(self._section, symbol, meaning, value, unit, source))
        return value

    def note(self, note: Note, repeat: bool = False) -> None:
        """Without `repeat` only the first note of a code is kept, since a duty cycle would raise it at every step."""
        self._notes.setdefault(note.text if repeat else note.code, note)

    @property
    def lines(self) -> tuple[Line, ...]:
        return tuple(self._lines)

    @property
    def notes(self) -> tuple[Note, ...]:
        return tuple(self._notes.values())
