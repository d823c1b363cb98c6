"""`bogielife check`."""

from bogielife.cli.options import AllowShellFlag, JobArgument, Settings, overrides
from bogielife.cli.output import JsonFlag, console, print_json, print_warnings
from bogielife.common.errors import naming


def command(
    job: JobArgument, settings: Settings = None, allow_shell: AllowShellFlag = False, as_json: JsonFlag = False
) -> None:
    """Validate a job without solving it: its keys, files, mesh, groups and supports."""
    from bogielife.job.reading import load_job
    from bogielife.stages.preflight import dry_run

    loaded = load_job(job, overrides(settings), allow_shell)
    with naming(job):
        found = dry_run(loaded)
    print_warnings(found["warnings"])
    size = f", {found['unknowns']:,} unknowns before refinement" if "unknowns" in found else ""
    console(as_json).print(f"{job}: a valid {loaded.kind} job{size}.", soft_wrap=True)
    if as_json:
        print_json(
            {"valid": True, "kind": loaded.kind, **found, "job": loaded.model_dump(mode="json", exclude_none=True)}
        )
