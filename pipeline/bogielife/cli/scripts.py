"""The flag of every command that opens a model."""

from typing import Annotated

import typer

AllowShellFlag = Annotated[
    bool,
    typer.Option(
        "--allow-shell", help="A .geo file is a script. Let it run other programs and write files, if you trust it."
    ),
]
