"""The small jobs that tests start from."""

from pathlib import Path

import bogielife
from bogielife.job.reading import load_job

DATA = Path(__file__).parent / "data"


def load(name, overrides=None):
    return load_job(DATA / f"{name}.toml", overrides)


def run(name, overrides=None, out=None):
    return bogielife.run(DATA / f"{name}.toml", out, overrides=overrides)


def steps(*rows):
    return {"spectrum.steps": [{"max": high, "min": low, "cycles": cycles} for high, low, cycles in rows]}
