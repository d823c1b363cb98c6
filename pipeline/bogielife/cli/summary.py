"""The short table at the end of a run."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rich.table import Column, Table

from bogielife.cli.output import console, print_warnings
from bogielife.common.text import rounded
from bogielife.report.language import Language
from bogielife.report.verdict import CUT_SHORT, lives


def print_summary(result: dict[str, Any], folder: Path, as_json: bool) -> None:
    screen = console(as_json)
    screen.print(result["title"], style="bold")
    if "life" in result:
        screen.print(_lives(result))
    facts = Table.grid(padding=(0, 2))
    for row in (*_verdicts(result), *_stresses(result)):
        facts.add_row(f" {row[0]}", row[1])
    screen.print(facts)
    print_warnings(note["text"] for note in result["warnings"])
    screen.print(f"{len(result['assumptions'])} assumptions are listed in {folder / 'result.json'}", soft_wrap=True)


def _lives(result: dict[str, Any]) -> Table:
    units = ("cycles", "km", "years")
    table = Table("", *(Column(unit, justify="right") for unit in units), box=None)
    for name, span in lives(result, Language()):
        method = f" ({span['method']})" if "method" in span else ""
        table.add_row(name + method, *(_figure(span[unit]) for unit in units))
    return table


def _figure(value: float | None) -> str:
    return "unlimited" if value is None else f"{rounded(value, 4):,.0f}" if value >= 1000 else f"{value:.3g}"


def _verdicts(result: dict[str, Any]) -> Iterator[tuple[str, str]]:
    life, growth = result.get("life"), result.get("growth", {})
    if life and life["reason"]:
        yield "Unlimited because", life["reason"]
    if "ratio_to_miner" in result.get("initiation", {}):
        initiation = result["initiation"]
        yield "Initiation over Miner", f"{initiation['ratio_to_miner']:.3f}, by the {initiation['criterion']} criterion"
    if life:
        yield "Required life", f"{life['required_years']:g} years: {_requirement(result)}"
        yield "Empty running", f"{result['job']['service']['empty_share']:.0%} of the distance"
    if growth.get("critical"):
        length, k, toughness = (growth["critical"][name] for name in ("length", "k_max", "toughness"))
        yield "Critical crack", f"{length:.3g} mm long; K {k:.3g} against Kfc {toughness:.3g} MPa√m"
    if "repair" in growth:
        verdict = {True: "yes", False: "NO", None: "unknown, growth stopped early"}[growth["repair"]["lasts"]]
        yield "Cracked part lasts to repair", f"{verdict} ({growth['repair']['repair_km']:,.0f} km)"
    if growth.get("inspection", {}).get("interval_km") is not None:
        inspection = growth["inspection"]
        interval = _figure(inspection["interval_km"])
        yield "Inspection interval", f"{interval} km, safety factor {inspection['safety_factor']:g}"
    for bearing in result.get("bearings", ()):
        yield f"Bearing at {bearing['group']}", f"{_figure(bearing['km'])} km"


def _requirement(result: dict[str, Any]) -> str:
    life = result["life"]
    if not life["meets_required"]:
        return "not shown, growth stopped early" if life["end"] in CUT_SHORT else "NOT met"
    return "met" if result.get("initiation", {}).get("miner_meets_required", True) else "met, but NOT by Miner's rule"


def _stresses(result: dict[str, Any]) -> Iterator[tuple[str, str]]:
    if "hot_spot" in result:
        spot = result["hot_spot"]
        yield "Hot spot", f"{spot['stress']:.4g} MPa at ({', '.join(f'{x:.1f}' for x in spot['position'])})"
    for name, probe in result.get("probes", {}).items():
        yield f"Probe {name}", f"von Mises {probe['von_mises']:.4g}, largest principal {probe['principal'][0]:.4g} MPa"
    if "model" in result:
        model = result["model"]
        yield "Model", f"{model['mass']:.4g} kg, {model['unknowns']:,} unknowns, {result['timing']['total']:.1f} s"
