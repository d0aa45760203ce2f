"""What was simulated: the command, the files, and every value in force."""

import re
import shlex
from dataclasses import dataclass
from typing import Iterator, Optional

from quantities import brief, counted, typeset
from request import Json

AXIS_TABLES = ("pwm", "drive", "driver", "bridge", "load", "motor", "protection", "gates")
LONGEST_LIST = 24  # Characters that fit beside a symbol


@dataclass(frozen=True)
class Value:
    text: str
    origin: str  # "line 12", "default", or an option such as "--set"
    number: Optional[float] = None  # None for a word, and for what a study varies
    short_text: str = ""  # Where `text` is too long for the schematic

    @property
    def is_override(self) -> bool:
        return self.origin.startswith("--")


Values = dict[str, Value]


def _written(key: str, number: float, unit: str) -> str:
    if unit == "kg m^2" and number < 0.01:  # As a small motor's data sheet has it
        return f"{brief(number * 1e7, '')} g cm²"
    is_share = key in ("check.tolerance", "protection.hysteresis") or key.endswith("_ratio")
    return brief(number, "h" if key.endswith("_life") else "%" if is_share else unit)


def _value(key: str, given: Json) -> Value:
    line = re.search(r":(\d+)$", given["from"])
    origin = f"line {line[1]}" if line else given["from"]
    if "number" in given:
        return Value(_written(key, given["number"], given["unit"]), origin, given["number"])
    return Value(given["text"], origin)


def _values(given: Json) -> Values:
    return {key: _value(key, each) for key, each in given.items()}


def _assignments(arguments: list[str], option: str) -> dict[str, str]:
    """The KEY=VALUE words that follow an option."""
    found, current = {}, ""
    for word in arguments:
        if word.startswith("--"):
            current, _, word = word.partition("=")
        if current == option and "=" in word:
            key, _, text = word.partition("=")
            found[key.strip()] = text
    return found


@dataclass(frozen=True)
class Part:
    """A kind of part across the link."""

    section: str
    title: str
    elements: list[Json]  # Each is a shape, and the key of its label.
    notes: list[Json]


def parts_of(request: Json) -> list[Part]:
    return [Part(**kind) for kind in request["inputs"]["part_kinds"]]


class Inputs:
    def __init__(self, request: Json) -> None:
        given = self._given = request["inputs"]
        self.version: str = given["version"]
        self.command = ["pwmstage", *map(shlex.quote, given["arguments"][1:])]
        self.scenario: Json = given["scenario"]
        self.firmware: list[Json] = given["firmware"]
        self.parts = parts_of(request)
        self.shared = _values(given["shared"])
        self.shared.update({f"firmware.parameters.{name}": Value(f"{number:.12g}", "")
                            for name, number in given["parameters"].items()})
        self.banks = {bank["name"]: _values(bank["values"]) for bank in given["banks"]}
        self.axes = {axis["name"]: _values(axis["values"]) for axis in given["axes"]}
        self.limits = {f"{limit['figure']}.{side}": _value(
            limit["figure"], {"number": limit[side], "unit": limit["unit"], "from": limit["from"]})
            for limit in given["limits"] for side in ("min", "max") if limit[side] is not None}
        self.overrides = _assignments(given["arguments"], "--set")
        self._typed_ranges = _assignments(given["arguments"], "--vary")
        self._keys: list[Json] = request.get("keys", [])
        # An axis's own range comes last, since it overrides the top level's.
        for key in sorted(self._keys,
                          key=lambda key: (key["is_spread"], key["name"].startswith("axis."))):
            for values, name in self._homes(key["name"]):
                values[name] = self._spread(key, values.get(name)) if key["is_spread"] \
                    else self._varied(key)

    def _has_own(self, axis: str, key: str) -> bool:
        """Whether an axis has a value of its own, which a top-level --vary does not reach."""
        return f"axis.{axis}.{key}" in self._typed_ranges or any(
            each["name"] == axis and key in each["own"] for each in self._given["axes"])

    def _homes(self, name: str) -> Iterator[tuple[Values, str]]:
        """Each set of values that a key of the command line lands in, and its name there."""
        table, *rest = name.split(".")
        if table == "axis":
            yield self.axes.setdefault(rest[0], {}), ".".join(rest[1:])
        elif table == "capacitor":
            bank = rest[0] if len(rest) > 1 else ""
            if bank not in self.banks and bank in ("", "main"):
                bank = "main" if "main" in self.banks else ""
            yield self.banks.setdefault(bank, {}), f"capacitor.{rest[-1]}"
        elif table == "expect":
            figure = ".".join(rest)
            yield self.limits, next((each for each in self.limits if each == f"measured.{figure}"),
                                    figure)
        elif table in AXIS_TABLES:
            yield from ((values, name) for axis, values in self.axes.items()
                        if not self._has_own(axis, name))
        else:
            yield self.shared, name

    def _varied(self, key: Json) -> Value:
        first, last = (_written(key["name"], float(end), key["unit"]) if key["is_number"] else end
                       for end in (key["first"], key["last"]))
        typed = self._typed_ranges.get(key["name"], ":")
        count = counted(key["size"], "value")
        if key["size"] <= 2:
            return Value(first if key["size"] == 1 else f"{first} or {last}", "--vary")
        if key["is_number"] and ":" in typed:
            scale = " on a log scale" if key["is_logarithmic"] else ""
            return Value(f"{first} to {last}, {count}{scale}", "--vary", None, f"{first} to {last}")
        # The ends of a list need not be its extremes.
        listed = ", ".join(each.strip() for each in typed.split(";" if ";" in typed else ","))
        if key["is_number"]:
            listed = re.sub(r"(?<=\d)(?=[^\d\s,.eE])", " ", listed)
        return Value(listed, "--vary", None,
                     listed if len(listed) <= LONGEST_LIST else f"{count} from {first}")

    @staticmethod
    def _spread(key: Json, middle: Optional[Value]) -> Value:
        share = f"±{brief(key['spread'], '%')}"
        if middle is None:
            return Value(share, "--spread")
        return Value(f"{middle.text} {share}", "--spread", None,
                     f"{middle.short_text or middle.text} {share}")

    def studied(self) -> list[tuple[str, str]]:
        """Each key that is varied or spread, and how."""
        return [(key["name"], f"spread evenly within ±{brief(key['spread'], '%')}"
                 if key["is_spread"] else self._varied(key).text) for key in self._keys]

    def groups(self) -> dict[str, Values]:
        """Every value, under its heading. What all axes have alike is given once."""
        first, *others = self.axes.values()
        common = {key: value for key, value in first.items()
                  if all(other.get(key) == value for other in others)}
        groups = {"Supply, link and run": self.shared,
                  **{f"Bank {name}" if name else "Capacitor bank": values
                     for name, values in self.banks.items()},
                  "Every axis" if others else "Timer, bridge and load": common,
                  **{f"Axis {name}": {key: values[key] for key in values if key not in common}
                     for name, values in self.axes.items()},
                  "Limits": self.limits}
        return {heading: values for heading, values in groups.items() if values}

    def events(self) -> list[tuple[str, str]]:
        return [(brief(event["at"], "s"),
                 ", ".join(typeset(f"{key} = {text}") for key, text in event["set"].items()))
                for event in self._given["events"]]

    def left_to_the_file(self) -> str:
        """What the tables do not list."""
        counts = {"more event": self._given["event_count"] - len(self._given["events"]),
                  "register write": self._given["write_count"]}
        return " and ".join(counted(count, noun) for noun, count in counts.items() if count)
