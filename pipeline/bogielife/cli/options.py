"""Arguments that the commands on a job share."""

from pathlib import Path
from typing import Annotated, Any

import typer

JobArgument = Annotated[Path, typer.Argument(metavar="JOB", help="The job file.", show_default=False)]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Override a job key, such as mesh.size=20.")
]


def overrides(settings: list[str] | None) -> dict[str, Any]:
    from bogielife.job.toml import parse_setting

    return dict(parse_setting(setting) for setting in settings or ())
