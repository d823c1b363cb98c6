"""What every command shares: the --json flag, the consoles and progress bars."""

import json
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Annotated, Any

import typer
from rich.console import Console

from bogielife.common.progress import Progress

JsonFlag = Annotated[bool, typer.Option("--json", help="Put the result on stdout as JSON, and all else on stderr.")]


def console(as_json: bool) -> Console:
    """Where text for people goes. Markup is off, so that users' text stays text."""
    return Console(stderr=as_json, markup=False, highlight=False, emoji=False)


def print_json(result: Mapping[str, Any]) -> None:
    sys.stdout.write(json.dumps(result, indent=2, allow_nan=False) + "\n")


def print_warnings(texts: Iterable[str]) -> None:
    for text in texts:
        console(True).print(f"Warning: {text}", style="yellow", soft_wrap=True)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on stderr for the current stage; one line per stage when stderr is not a terminal."""
    from rich import progress as bars

    stderr = console(True)
    columns = (
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
        bars.TimeRemainingColumn(),
    )
    with bars.Progress(*columns, console=stderr, transient=True, disable=not stderr.is_terminal) as display:
        shown: dict[str, bars.TaskID] = {}

        def show(stage: str, done: float | None) -> None:
            if stage not in shown:
                while shown:
                    display.remove_task(shown.popitem()[1])
                shown[stage] = display.add_task(stage, total=None)
                if not stderr.is_terminal:
                    stderr.print(f"{stage} ...")
            if done is not None:
                display.update(shown[stage], total=1.0, completed=done)

        yield show
