"""The report of a choice among the capacitors of a parts list."""

import shlex

from choose_chart import CUBIC_CENTIMETRES, trade_off
from drawing import notice
from inputs import Inputs
from page import render
from quantities import brief, counted, margin_in_words
from request import Json

MOST_LISTED_SKIPS = 25  # Of each kind
SKIPS = {"fails": "Parts that will not do", "unjudged": "Parts that could not be judged",
         "outranked": "Parts that rank lower"}


def _price(choice: Json) -> str:
    price = choice["price"]
    if price is None:
        return ""
    digits = f"{price:.3g}" if 0 < price < 0.1 else f"{price:,.2f}"
    return f"{digits} {choice['listed']['currency']}".strip()


def _row(choice: Json) -> Json:
    listed, volume = choice["listed"], choice["volume"]
    strings = f" ({choice['series']}s{choice['parallel']}p)" * (choice["series"] > 1)
    return {**choice, "count": f"{choice['count']}{strings}", "price": _price(choice),
            "volume": "" if volume is None
            else brief(float(f"{volume * CUBIC_CENTIMETRES:.3g}"), "") + " cm³",
            "listed": [brief(listed[key], unit) for key, unit in (
                ("capacitance", "F"), ("voltage", "V"), ("esr", "Ohm"), ("ripple", "A"))],
            "limit": choice["limit"].removeprefix("measured.").replace("stress.", ""),
            "margin": margin_in_words(choice["tightest"]["margin"])}


def _ranks_by_warning(choosing: Json) -> dict[str, str]:
    """Such as "1 to 4, 7"."""
    runs: dict[str, list[list[int]]] = {}
    for rank, choice in enumerate(choosing["choices"], 1):
        for warning in dict.fromkeys(choice["warnings"]):
            own = runs.setdefault(warning, [])
            if not own or own[-1][-1] != rank - 1:
                own.append([])
            own[-1].append(rank)
    return {warning: ", ".join(f"{run[0]} to {run[-1]}" if run[1:] else str(run[0]) for run in own)
            for warning, own in runs.items()}


def _answer(choosing: Json) -> str:
    if not choosing["choices"]:
        return "No bank of these parts meets every rating and limit"
    best = choosing["choices"][0]
    return (f"{best['count']} × {best['part']} is first by {choosing['minimise']}, of "
            f"{counted(len(choosing['choices']), 'ranked bank')}")


def picture(request: Json) -> bytes:
    choices = request["choosing"]["choices"]
    chart = trade_off(choices) if choices else notice(_answer(request["choosing"]))
    return chart.png(request["name"])


def html(request: Json) -> bytes:
    choosing = request["choosing"]
    choices = choosing["choices"]
    skipped = {heading: [skip for skip in choosing["skipped"] if skip["kind"] == kind]
               for kind, heading in SKIPS.items()}
    bank = f"Bank {choosing['bank']}" if choosing["bank"] else "The bank"
    return render(
        "choose.html", Inputs(request), name=request["name"], choosing=choosing,
        verdict="pass" if choices else "fail", reason=_answer(choosing),
        warnings=choosing["warnings"], parts_file=request["parts_file"],
        rows=[_row(choice) for choice in choices], skipped=skipped, most_skips=MOST_LISTED_SKIPS,
        options=[f"--set {shlex.quote(each)}" for choice in choices[:1] for each in choice["set"]],
        ranks_by_warning=_ranks_by_warning(choosing),
        charts=[trade_off(choices)] if choices else [],
        circuit_note=f"{bank} is the first choice, at the end of its tolerance that decides the "
                     "count."
        if choices else f"{bank} is the scenario's own, since none was chosen.")
