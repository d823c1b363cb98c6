"""A finished study as its result: plain tables that the report, the CSV file and programs read."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from bogielife.study.comparing import (
    assured_years,
    effects,
    front,
    is_assured,
    lightest_assured,
    masses_of,
    most_km_per_kg,
)
from bogielife.study.designs import Design
from bogielife.study.lives import KM, MEASURES, YEARS, all_counted, counted, median_of, span
from bogielife.study.noise import Noise
from bogielife.study.schema import Measure
from bogielife.study.statistics.reliability import failure_curve


def design_table(number: int, design: Design, noise: Noise | None) -> dict[str, Any]:
    reason = None if design.has_result else design.records[0]["reason"]
    table = {"design": number, "values": design.values, "reason": reason, "mass": design.mass}
    table["stress"] = median_of(design.records, "hot_spot", "stress")
    if not design.has_life:
        return table
    km, assured = float(design.life[KM]), assured_years(design, noise)
    table |= {
        "life": span(design.life) | _why_unlimited(design, km),
        "km_per_kg": km / design.mass if design.mass and math.isfinite(km) else None,
        "required_years": design.required_years,
        "meets_required": bool(design.life[YEARS] >= design.required_years),
        "assured_years": assured if math.isfinite(assured) else None,
        "assured": is_assured(design, noise),
    }
    if design.has_initiation:
        miner = design.life_by("miner")
        table["miner_life"] = span(miner) | {"meets_required": bool(miner[YEARS] >= design.required_years)}
    return table | (_scatter_tables(design) if design.study.scatter else {})


def _why_unlimited(design: Design, km: float) -> dict[str, str | None]:
    reasons = (record["life"].get("reason") for record in design.records if "life" in record)
    return {"reason": None if math.isfinite(km) else next(filter(None, reasons), None)}


def _scatter_tables(design: Design) -> dict[str, Any]:
    study, lives = design.study, all_counted(design.records, design.study.life)
    measures = MEASURES if design.has_initiation else MEASURES[:1]
    by_measure = {measure: _reliable_table(design, measure) for measure in measures}
    return {
        "reliable_life": by_measure[study.life] | {"by_measure": by_measure},
        "median_life": span(np.sort(lives, axis=0)[(len(lives) - 1) // 2]),
        "failure_probability": failure_curve(lives, study.confidence),
        "approximation": design.approximation,
    }


def _reliable_table(design: Design, measure: Measure) -> dict[str, Any]:
    study, found, required = design.study, design.reliable(measure), design.required_years
    return {
        **span(found.life),
        **_why_unlimited(design, found.life[KM]),
        "lower": span(found.lower),
        "upper": span(found.upper),
        "reliability": study.reliability,
        "confidence": study.confidence,
        "required_years": required,
        "meets_required": bool(found.life[YEARS] >= required),
        "reaching": design.reaching(measure),
    }


def comparison_tables(designs: Sequence[Design], given: int, noise: Noise | None) -> dict[str, Any]:
    """`front`, `best` and `effects`. The first `given` designs are the user's, and the rest the search's."""
    results = [
        float(design.life[KM]) if design.has_life else median_of(design.records, "hot_spot", "stress") or 0.0
        for design in designs[:given]
    ]
    lightest = lightest_assured(designs, noise) if masses_of(designs) else None
    return {
        "front": front(designs, noise),
        "best": {"km_per_kg": most_km_per_kg(designs, noise), "lightest": lightest},
        "effects": list(effects(designs[:given], results, noise)),
    }


def run_tables(designs: Sequence[Design]) -> list[dict[str, Any]]:
    """Every run, design by design. Warnings are given by their codes; the study's own list has the text."""
    runs: list[dict[str, Any]] = []
    for number, design in enumerate(designs):
        for sample, (values, record) in enumerate(zip(design.cases, design.records, strict=True)):
            place = {"run": len(runs), "design": number} | ({"sample": sample} if design.study.scatter else {})
            kept = {name: table for name, table in record.items() if name != "assumptions"}
            kept["warnings"] = [note["code"] for note in record.get("warnings", ())]
            if "life" in record:
                kept["counted_life"] = span(counted(record, design.study.life))
            runs.append(place | {"values": values} | kept)
    return runs
