"""The syntax of Abaqus and CalculiX decks: keyword lines, each with its rows of data."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from bogielife.common.errors import InputError
from bogielife.mesh.formats.lines import Includes

_FIELD = re.compile(r'(?:"[^"]*"|[^,])+')
_Line = tuple[str, str]


@dataclass
class Keyword:
    """`name` and the keys of `options` are in upper case without blanks. `lines` are (place, text)."""

    name: str
    options: dict[str, str]
    place: str
    lines: list[_Line] = field(default_factory=list)

    def option(self, key: str) -> str:
        if not self.options.get(key):
            raise InputError(f"{self.place}: *{self.name} needs {key}=. Add it.")
        return self.options[key]

    def rows(self) -> Iterator[tuple[str, list[str]]]:
        """The place and the fields of each line, without blank ones at its end."""
        for place, text in self.lines:
            yield place, [each.strip().replace('"', "") for each in text.rstrip(", \t").split(",")]


def read_keywords(path: Path) -> list[Keyword]:
    keywords: list[Keyword] = []
    for place, text in _lines(Includes(path), (path,)):
        if text[0] == "*":
            keywords.append(_keyword(text, place))
        elif keywords:
            keywords[-1].lines.append((place, text))
    if not keywords:
        raise InputError(f"{path}: this is not an Abaqus or CalculiX deck: it has no *NODE line. Export it again.")
    return keywords


def _lines(includes: Includes, within: tuple[Path, ...]) -> Iterator[_Line]:
    """Lines without comments, with included files in their place and continued keyword lines joined."""
    name = str(within[-1])
    lines = [(number, line) for number, raw in includes.lines(within[-1]) if (line := raw.strip()) and line[:2] != "**"]
    lines.reverse()
    while lines:
        number, text = lines.pop()
        place = f"{name}, line {number}"
        if text[0] != "*":
            yield place, text
            continue
        while text.endswith(",") and lines and _continues(lines[-1][1]):
            text += lines.pop()[1]
        keyword = _keyword(text, place)
        if keyword.name != "INCLUDE":
            yield place, text
        if keyword.name == "INCLUDE" or (keyword.name in ("NODE", "ELEMENT") and "INPUT" in keyword.options):
            yield from _lines(includes, (*within, includes.find(keyword.option("INPUT"), within, place)))


def _continues(text: str) -> bool:
    """Some programs end a keyword line with a comma although data follow."""
    return text[0] != "*" and ("=" in text or text.split(",")[0].strip().upper() in ("GENERATE", "INTERNAL"))


def _keyword(text: str, place: str) -> Keyword:
    name, *options = _FIELD.findall(text)
    pairs = (option.partition("=") for option in options)
    return Keyword(_plain(name[1:]), {_plain(key): value.strip().strip('"') for key, _, value in pairs}, place)


def _plain(word: str) -> str:
    return "".join(word.split()).upper()
