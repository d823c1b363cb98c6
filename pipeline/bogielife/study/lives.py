"""The life that a study counts for a run."""

import math
from collections.abc import Sequence

import numpy as np

from bogielife.common.arrays import Floats
from bogielife.study.execution.task import Record
from bogielife.study.schema import Measure

UNITS = ("cycles", "km", "years")
CYCLES, KM, YEARS = range(3)
MEASURES: tuple[Measure, ...] = ("total", "initiation", "miner")


def has_result(record: Record) -> bool:
    return record["status"] in ("done", "estimated")


def grows_by_mesh(record: Record) -> bool:
    """Whether its elements were too coarse for their removal to give the cycles of a crack."""
    return bool(record.get("growth", {}).get("mesh_dependent"))


def counted(record: Record, measure: Measure) -> Floats:
    """Cycles, km and years: infinite for an unlimited life, and zero for a run with no result.

    A crack that starts and is then computed to arrest is not relied on: its life ends where it starts. So does that
    of one whose cycles of growth depend on the mesh.
    """
    if not has_result(record):
        return np.zeros(3)
    table, prefix = record["life"], ""
    if "initiation" in record and (measure != "total" or table["cycles"] is None or grows_by_mesh(record)):
        table, prefix = record["initiation"], "miner_" if measure == "miner" else ""
    return np.array([math.inf if table[prefix + unit] is None else table[prefix + unit] for unit in UNITS])


def all_counted(records: Sequence[Record], measure: Measure) -> Floats:
    return np.array([counted(record, measure) for record in records])


def span(life: Floats) -> dict[str, float | None]:
    """A life as a result shows it: None where it is unlimited."""
    return {unit: float(value) if math.isfinite(value) else None for unit, value in zip(UNITS, life, strict=True)}


def median_of(records: Sequence[Record], table: str, key: str) -> float | None:
    values = [record[table][key] for record in records if key in record.get(table, ())]
    return float(np.median(values)) if values else None
