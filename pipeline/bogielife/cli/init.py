"""`bogielife init`."""

import re
from pathlib import Path
from typing import Annotated

import typer

from bogielife.cli.output import JsonFlag, console, print_json
from bogielife.common.errors import InputError, suggest
from bogielife.common.files import write_text
from bogielife.common.shipped import shipped


def command(
    path: Annotated[Path, typer.Argument(help="The job file to write.")] = Path("job.toml"),
    example: Annotated[str, typer.Option(help="The shipped example to start from.")] = "side_frame",
    as_json: JsonFlag = False,
) -> None:
    """Write a commented starter job, with any file that it needs."""
    examples = {each.stem: each for each in shipped("runs").glob("*.toml")}
    if example not in examples:
        raise InputError(f"--example: there is no example '{example}'. {suggest(example, examples, 'examples')}")
    texts = {path: examples[example].read_text(encoding="utf-8")}
    for name in _named_files(texts[path]):
        if path.parent / name == path:
            raise InputError(f"{path}: the example needs this name for its job. Name another file.")
        texts[path.parent / name] = (shipped("runs") / name).read_text(encoding="utf-8")
    for target, text in texts.items():
        if target.exists() and (target == path or target.read_bytes() != text.encode()):
            raise InputError(f"{target}: this already exists. Name another file or folder.")
    for target, text in texts.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        write_text(target, text)
    console(as_json).print(f"Wrote {', '.join(map(str, texts))}.", soft_wrap=True)
    if as_json:
        print_json({"files": [str(target) for target in texts]})


def _named_files(text: str) -> list[str]:
    """The spectra and jobs that an example refers to."""
    return [name for name in re.findall(r'"([\w/]+\.(?:csv|toml))"', text) if (shipped("runs") / name).is_file()]
