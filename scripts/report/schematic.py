"""Lays the circuit out in strips, which labels on the rails join together."""

from typing import Iterator

import schematic_link
from inputs import Inputs
from schematic_axis import axis
from schematic_blocks import BOTTOM, TOP, Block
from schematic_symbols import Pen

WIDTH = 900
FLAG_WIDTH = 40


def _blocks(inputs: Inputs) -> Iterator[Block]:
    shared = inputs.shared
    has_capacitance = any("capacitor.capacitance" in bank for bank in inputs.banks.values())
    yield (schematic_link.mains(shared) if "supply.frequency" in shared
           else schematic_link.dc_supply(shared, has_capacitance))
    for name, values in (inputs.banks or {"": {}}).items():
        yield schematic_link.bank(name, values)
    for part in inputs.parts:
        if any(key.startswith(f"{part.section}.") for key in shared):
            yield schematic_link.other_part(part, shared)
    has_registers = any(key.startswith("registers.") for key in shared)
    program = ("driven by firmware" if inputs.firmware
               else "timer set by registers" if has_registers else "")
    for place, (name, values) in enumerate(inputs.axes.items()):
        yield axis(name, values, program if place == 0 else "")


def _rails(pen: Pen, start: float, end: float) -> None:
    for y in (TOP, BOTTOM):
        pen.wire((start, y), (end, y))


def _flags(pen: Pen, x: float, side: int) -> None:
    """Names the rails where they stop, on their left (−1) or their right."""
    for y, name in ((TOP, "DC+"), (BOTTOM, "DC−")):
        pen.ring(x, y, 3)
        pen.text(x + 20 * side, y + 4, name, "middle")


def _strip(waiting: list[Block], has_the_supply: bool) -> str:
    """Takes as many blocks off the list as fit."""
    frame, x, bottom = Pen(), 0.0, 0.0
    placed: list[str] = []
    rails_end = None  # While they go on to the next block
    while waiting:
        block = waiting[0]
        is_source = has_the_supply and not placed
        flag = FLAG_WIDTH if rails_end is None and not is_source else 0
        if placed and x + flag + block.width + FLAG_WIDTH * (not block.ends_the_rails) > WIDTH:
            break
        x += flag
        start = x + block.first_tap if is_source else x if rails_end is None else rails_end
        _rails(frame, start, x + block.last_tap)
        if flag:
            _flags(frame, x, -1)
        waiting.pop(0)
        placed.append(f'<g transform="translate({x:g})">{"".join(block.pen.elements)}</g>')
        rails_end = None if block.ends_the_rails else x + block.last_tap
        x += block.width + 20 * block.ends_the_rails
        bottom = max(bottom, block.pen.bottom)
        if not block.ends_the_rails and len(waiting) > 1 and waiting[0].ends_the_rails:
            break  # Several bridges stand apart, each on labelled rails.
    if rails_end is not None:
        _rails(frame, rails_end, x)
        _flags(frame, x, 1)
    # A circuit that needs only one strip is centred, and enlarged a little if it has room.
    width = max(x, 0.8 * WIDTH) if has_the_supply and not waiting else WIDTH
    left = (x - width) / 2 if has_the_supply and not waiting else 0
    return (f'<svg class="schematic" viewBox="{left:g} 0 {width:g} {bottom + 14:g}" role="img" '
            f'aria-label="Schematic">{"".join(frame.elements + placed)}</svg>')


def schematic(inputs: Inputs) -> list[str]:
    """SVG elements, with all text escaped. A page can break between them."""
    waiting = list(_blocks(inputs))
    strips: list[str] = []
    while waiting:
        strips.append(_strip(waiting, not strips))
    return strips
