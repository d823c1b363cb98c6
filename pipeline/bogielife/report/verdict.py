"""The verdict that opens a report, and the lives that it is set beside."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from bogielife.report.language import Language, marked

Result = Mapping[str, Any]
Card = tuple[str, str, str]

_LIFE_TO = {
    "initiation": marked("Life to crack initiation"),
    "fracture": marked("Life to fracture"),
    "yield": marked("Life to section yield"),
    "equilibrium": marked("Life to loss of equilibrium"),
    "length": marked("Life to the requested crack length"),
    "wall": marked("Life to a crack through the wall"),
    "boundary": marked("Life until the crack meets a hole or edge"),
    "stalled": marked("Life to the last step made"),
}
# Growth was stopped with the part still whole, so it lasts at least as long as computed.
CUT_SHORT = ("length", "wall", "boundary", "stalled")


@dataclass(frozen=True)
class Verdict:
    tone: Literal["good", "doubt", "bad", "plain"]
    headline: str
    remarks: tuple[str, ...]
    cards: tuple[Card, ...]


def verdict(result: Result, say: Language) -> Verdict:
    if "life" not in result:
        return _static_verdict(result, say)
    life, initiation = result["life"], result.get("initiation", {})
    required, cards = life["required_years"], tuple(_life_cards(result, say))
    remarks = tuple(_remarks(result, say))
    if not life["meets_required"]:
        if life["end"] in CUT_SHORT:
            headline = say("The required life of {years} years is not shown: growth stopped early", years=required)
            return Verdict("doubt", headline, remarks, cards)
        return Verdict("bad", say("The required life of {years} years is not met", years=required), remarks, cards)
    if initiation.get("miner_years") is not None and initiation["miner_years"] < required:
        headline = say("The required life of {years} years is met, but not by Miner's rule", years=required)
        return Verdict("doubt", headline, remarks, cards)
    # Miner's life suffices here, so the gain over it does not matter.
    if any(note["code"] != "beyond_miner" for note in result["warnings"]):
        headline = say("The required life of {years} years is met, subject to the warnings below", years=required)
        return Verdict("doubt", headline, remarks, cards)
    return Verdict("good", say("The required life of {years} years is met", years=required), remarks, cards)


def life_name(result: Result, say: Language) -> str:
    life = result["life"]
    return say(_LIFE_TO[life["end"]]) if life["end"] in _LIFE_TO and life["km"] is not None else say("Life")


def lives(result: Result, say: Language) -> Iterator[tuple[str, Result]]:
    """Each life by name, with its `cycles`, `km` and `years`."""
    initiation = result.get("initiation", {})
    if "surface_miner_km" in initiation:
        yield say("Miner's rule, surface stress"), _span(initiation, "surface_miner_")
    if initiation:
        yield say("Miner's rule"), _span(initiation, "miner_")
    if "low_cycle" in result:
        yield say("Strain-life estimate (above yield)"), result["low_cycle"]
    if "growth" in result:
        if initiation:
            yield say("Crack initiation"), initiation
        yield say("Crack growth"), result["growth"]
    yield life_name(result, say), result["life"]


def _cracks_then_arrests(result: Result) -> bool:
    """Such a part is judged by its initiation, so the verdict must not call its life unlimited."""
    return result["life"]["km"] is None and result.get("initiation", {}).get("km") is not None


def _span(table: Result, prefix: str) -> Result:
    return {key.removeprefix(prefix): value for key, value in table.items() if key.startswith(prefix)}


def _life_cards(result: Result, say: Language) -> Iterator[Card]:
    def card(label: str, span: Result, bound: str = "") -> Card:
        if span["km"] is None:
            return label, say("unlimited"), ""
        return (
            label,
            bound + say("{km} km", km=say.number(span["km"], 4)),
            bound + say("{years} years", years=span["years"]),
        )

    life = result["life"]
    if not _cracks_then_arrests(result):
        yield card(life_name(result, say), life, "≥ " if life["end"] in CUT_SHORT else "")
    if "initiation" in result:
        if "growth" in result:
            yield card(say("Crack initiation"), result["initiation"])
        yield card(say("Miner's rule"), _span(result["initiation"], "miner_"))
    yield card(say("Required life"), _span(life, "required_"))


def _remarks(result: Result, say: Language) -> Iterator[str]:
    life = result["life"]
    if life["reason"] and not _cracks_then_arrests(result):
        yield say("The life is unlimited because {reason}.", reason=say.known(life["reason"]))
    if result["kind"] == "growth":
        yield say("The life is that of the given flaw alone. The rest of the part is not assessed.")
    if any(note["code"] == "illustrative_spectrum" for note in result["assumptions"]):
        yield say("The spectrum is illustrative, not measured.")
    if share := result["job"]["service"]["empty_share"]:
        yield say("{percent} % of the distance is run empty and does no damage.", percent=100 * share)
    counts = {name: len(result[name]) for name in ("warnings", "assumptions")}
    yield say("Warnings: {warnings}. Assumptions: {assumptions}.", **counts)


def _static_verdict(result: Result, say: Language) -> Verdict:
    stress = result["stress"]
    peaks = (
        (say("Largest von Mises stress"), stress["von_mises"], say("MPa")),
        (say("Largest principal stress"), stress["principal"], say("MPa")),
        (say("Largest displacement"), result["displacement"], say("mm")),
    )
    cards = tuple(
        (label, f"{say.number(peak['value'])} {unit}", say("at {place} mm", place=say.vector(peak["position"])))
        for label, peak, unit in peaks
    )
    return Verdict("plain", say("Static analysis"), (say("The job has no spectrum, so no life is computed."),), cards)
