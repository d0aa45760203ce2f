"""The schematic's supply, banks and other parts."""

import re

from inputs import Part, Values
from quantities import typeset
from schematic_blocks import BOTTOM, LINES, MIDDLE, NOTES, TOP
from schematic_blocks import Block, in_line, is_only, legs, phrases, shown
from schematic_symbols import Pen

SHUNT_WIDTH, SHUNT_X = 116, 26


def dc_supply(values: Values, has_leads: bool) -> Block:
    pen, x = Pen(), 16.0
    pen.part("source", (x, TOP), (x, BOTTOM))
    pen.mark("dc", x, MIDDLE)
    pen.label(x + 17, MIDDLE, shown(values, "supply.voltage"), 80)
    notes = []
    if has_leads and ("supply.resistance" in values or "supply.inductance" in values):
        x = in_line(pen, values, "supply", x, (TOP,))
        notes.append("with its leads")
    if not is_only(values, "supply.sinks_current", "true"):
        pen.part("diode", (x, TOP), (x + 30, TOP))
        x += 30
        notes.append("ideal blocking diode" if is_only(values, "supply.sinks_current", "false")
                     else "with and without the diode")
    pen.wire((16, BOTTOM), (x, BOTTOM))
    width = max(x, 112)
    pen.notes(4, NOTES, width - 8, "DC supply", notes)
    return Block(pen, width, x, x)


def mains(values: Values) -> Block:
    pen = Pen()
    count = 2 if is_only(values, "supply.phases", "1") else 3
    ys = LINES[count]
    if count == 2:
        pen.part("source", (16, ys[0]), (16, ys[1]))
        pen.mark("ac", 16, MIDDLE)
        pen.wire((16, ys[0]), (30, ys[0]))
        ends = [in_line(pen, values, "supply", 30, ys[:1]), 16]
    else:
        pen.wire((4, ys[0]), (4, ys[-1]))
        pen.dot(4, MIDDLE)
        for y in ys:
            pen.part("source", (4, y), (44, y))
            pen.mark("ac", 24, y)
        ends = [in_line(pen, values, "supply", 44, ys)] * 3
    places = legs(pen, "diode", ends[0] + 12, 28, count)
    for end, x, y in zip(ends, places, ys):
        pen.wire((end, y), (x, y))
    pen.label(4, ys[-1] + 30, f"{shown(values, 'supply.voltage')} RMS, "
              + shown(values, "supply.frequency"), ends[0] - 4)
    kind = "one phase" if count == 2 else "three phases, voltage between lines"
    if count == 3 and not is_only(values, "supply.phases", "3"):
        kind = shown(values, "supply.phases") + " phases"
    width = places[-1] + 14
    pen.notes(4, NOTES, width - 8, "Mains and rectifier",
              [kind, *phrases(values, {"supply.diode_drop": "diodes of {}"})])
    return Block(pen, width, places[0], places[-1])


def _shunt(parts: list[tuple[str, str]], title: str, notes: list[str]) -> Block:
    """A string of symbols across the link, each with its label."""
    pen, step = Pen(), (BOTTOM - TOP) / len(parts)
    for place, (symbol, label) in enumerate(parts):
        ends = [(SHUNT_X, TOP + step * place), (SHUNT_X, TOP + step * (place + 1))]
        pen.part(symbol, *(ends[::-1] if symbol == "tvs" else ends))
        pen.label(SHUNT_X + 16, TOP + step * (place + 0.5), label, SHUNT_WIDTH - SHUNT_X - 6)
    pen.dot(SHUNT_X, TOP)
    pen.dot(SHUNT_X, BOTTOM)
    pen.notes(8, NOTES, SHUNT_WIDTH - 8, title, notes)
    return Block(pen, SHUNT_WIDTH, SHUNT_X, SHUNT_X)


def _bias(values: Values) -> list[str]:
    if "capacitor.bias" not in values:
        return []
    curve = re.sub("[\"']", "", values["capacitor.bias"].text)
    pairs = re.findall(r"\[([^][,]+),([^][]+)\]", curve)
    if not pairs:
        return ["with a bias curve"]
    volts, share = (each.strip() for each in pairs[-1])
    return [typeset(f"bias: {share} left at {volts}")]


def bank(name: str, values: Values) -> Block:
    notes = [] if is_only(values, "capacitor.count", "1") else [
        f"{shown(values, 'capacitor.count')} in parallel"]
    if not is_only(values, "capacitor.series", "1"):
        notes.append(f"{shown(values, 'capacitor.series')} in series")
    if ratings := phrases(values, {"capacitor.rated_voltage": "{}",
                                   "capacitor.rated_ripple": "{}"}):
        notes.append("rated " + ", ".join(ratings))
    if "capacitor.capacitance" not in values:
        return _shunt([("capacitor", "C = ∞")], "Ideal link", notes)
    parts = [(symbol, prefix + shown(values, f"capacitor.{key}"))
             for symbol, prefix, key in (("capacitor", "", "capacitance"),
                                         ("resistor", "ESR ", "esr"), ("inductor", "ESL ", "esl"))
             if f"capacitor.{key}" in values]
    return _shunt(parts + [("", "")] * (3 - len(parts)),
                  f"Bank {name}" if name else "Capacitor bank", notes + _bias(values))


def other_part(part: Part, values: Values) -> Block:
    elements = [(each["shape"], shown(values, f"{part.section}.{each['key']}"))
                for each in part.elements]
    notes = {f"{part.section}.{each['key']}": each["text"] for each in part.notes}
    return _shunt(elements, part.title, phrases(values, notes))
