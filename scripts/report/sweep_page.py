"""Chooses what the report of a sweep shows."""

import math
from typing import Iterator, TypeVar

from drawing import Chart, notice, sheets_chart
from inputs import Inputs
from page import render
from quantities import counted
from request import Json
from sweep_charts import curves, heat_maps, histograms
from sweep_digest import SweepDigest
from sweep_keys import MOST_CURVES, Key

Item = TypeVar("Item")

MOST_PANELS = 6  # On one sheet


def _sheets(items: list[Item]) -> list[list[Item]]:
    return [items[first:first + MOST_PANELS] for first in range(0, len(items), MOST_PANELS)]


def _what_is_merged(digest: SweepDigest) -> str:
    """Says which rows share a place on the chart, if any do."""
    drawn = [key for key in (digest.along, digest.across) if key]
    merged = [key.name for key in digest.keys if key.size > 1 and key not in drawn]
    merged += [f"neighbouring values of {key.name}" for key in drawn if key.bins < key.size]
    if any(key.is_spread for key in digest.keys):
        merged.append("the Monte Carlo samples")
    return f" Each point is the worst over {' and '.join(merged)}." if merged else ""


def _curves(digest: SweepDigest, along: Key) -> Chart:
    caption = f"Against {along.name}"
    if across := digest.across:
        share = "each value" if len(across.places()) <= MOST_CURVES else "five values"
        caption += f", for {share} of {across.name}"
    caption += "."
    if merged := _what_is_merged(digest):
        caption += merged + " The closed form is that of the same point."
        caption += "" if across else " Shading reaches to the best."
    if digest.failing_elsewhere():
        caption += " A ring on the first panel marks each point that fails for another reason."
    if digest.verdicts["error"]:
        caption += " Points that could not be run leave gaps, and have a triangle there."
    if any(math.isnan(value) for figure in digest.figures for value in figure.failing.values()):
        caption += " A cross on a panel's edge is a failure with no value to show."
    return sheets_chart("curves", "Curves", caption,
                        [curves(digest, sheet, along) for sheet in _sheets(digest.figures)])


def _charts(digest: SweepDigest) -> Iterator[Chart]:
    """The main one first."""
    if not digest.figures:
        return
    if digest.along:
        yield _curves(digest, digest.along)
    if digest.along and digest.across:
        caption = "Darker is worse." + _what_is_merged(digest)
        if any(figure.failing for figure in digest.figures):
            caption += " A figure fails in its crossed area, outlined in red."
        if digest.failing_elsewhere():
            caption += " A ring on the first map marks each point that fails for another reason."
        if len(digest.figures[0].cells) < len(digest.along.places()) * len(digest.across.places()):
            caption += " Grey cells have no result."
        yield sheets_chart("heat-map", "Heat maps", caption,
                           [heat_maps(digest, sheet, digest.along, digest.across)
                            for sheet in _sheets(digest.figures)])
    sampled = [(figure, figure.worst_samples) for figure in digest.figures if figure.worst_samples]
    if sampled:
        spread = " and ".join(key.name for key in digest.keys if key.is_spread)
        caption = f"Samples of the spread in {spread}."
        if digest.along:
            caption += " Each figure is shown at the grid point that holds its worst sample."
        if any(samples.histogram.failures for _, samples in sampled):
            caption += (" Samples in which the figure fails are red,"
                        " and on the first panel so are those that fail for any reason.")
        yield sheets_chart("histogram", "Monte Carlo", caption,
                           [histograms(sheet) for sheet in _sheets(sampled)])


def _extent(key: Key) -> str:
    if key.is_spread:
        return f"spread evenly within ±{100 * key.spread:g} %"
    values = key.values_seen()
    if len(values) <= MOST_CURVES:
        return ", ".join(values)
    # A shard may have seen only some of the values.
    return (f"{values[0]} to {values[-1]}, in a range of {counted(key.size, 'value')}"
            + (" on a log scale" if key.is_logarithmic else ""))


def picture(request: Json) -> bytes:
    digest = SweepDigest(request)
    chart = next(_charts(digest), None)
    if chart is None:
        return notice(request["totals"]).png(request["name"])
    failures = [f"The first {noun} is at {where}: {reason}"
                for verdict, noun in (("fail", "failure"), ("error", "point that could not be run"))
                for where, reason in digest.listed[verdict][:1]]
    hidden = [figure.label.replace("\n", ", ") for figure in digest.figures[MOST_PANELS:]]
    left_out = f"{request['totals']}."
    if digest.rows < digest.points:
        left_out += f" This shard has {digest.rows} of the study's {digest.points} points."
    if hidden:
        left_out += f" Only the .html report has: {'; '.join(hidden)}."
    return chart.png(request["name"], failures, left_out)


def html(request: Json) -> bytes:
    digest = SweepDigest(request)
    is_checked = digest.verdicts["pass"] > 0
    verdict = "fail" if not request["all_is_well"] else "pass" if is_checked else "unchecked"
    return render("sweep.html", Inputs(request), name=request["name"], verdict=verdict,
                  reason=request["totals"], warnings=request["warnings"], digest=digest,
                  keys=[(key.name, _extent(key)) for key in digest.keys],
                  worst=request["worst"], charts=list(_charts(digest)))
