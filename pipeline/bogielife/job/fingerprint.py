"""A digest of everything that a result depends on, so that changed inputs are never served an old one."""

import hashlib
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from pydantic import BaseModel


def input_files(value: object) -> list[Path]:
    """The files that a job, or any part of one, names, with those that its scripts and decks take in."""
    found: dict[Path, None] = {}
    waiting = list(named_files(value))
    while waiting:
        path = waiting.pop(0)
        if path not in found:
            found[path] = None
            waiting.extend(_taken_in(path))
    return list(found)


def named_files(value: object) -> Iterator[Path]:
    """The files that a job, or any part of one, names itself."""
    if isinstance(value, Path):
        yield value
    elif isinstance(value, BaseModel | dict):
        yield from named_files(list(dict(value).values()))
    elif isinstance(value, list | tuple):
        for item in value:
            yield from named_files(item)


def _taken_in(path: Path) -> list[Path]:
    if path.suffix.lower() not in (".geo", ".inp", ".bdf", ".dat", ".nas"):
        return []
    text = path.read_text(encoding="utf-8", errors="replace")
    names = re.findall(r"""["']([^"'\n\0]{1,250})["']|input\s*=\s*([^\s,"\0]{1,250})""", text, re.IGNORECASE)
    candidates = (path.parent / (quoted or bare).replace("\\", "/") for quoted, bare in names)
    return [candidate.resolve() for candidate in candidates if candidate.is_file()]


def values_text(job: BaseModel) -> str:
    """The job's values, and which were given: some keys then act differently, even with their default value."""
    return job.model_dump_json() + job.model_dump_json(exclude_unset=True)


def fingerprint(job: BaseModel) -> str:
    """Changes with any value of the job, the content of any file it reads, and this program's code."""
    digest = hashlib.sha256(code_digest() + values_text(job).encode())
    for path in input_files(job):
        with path.open("rb") as file:
            digest.update(hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()


@cache
def code_digest() -> bytes:
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).digest()
