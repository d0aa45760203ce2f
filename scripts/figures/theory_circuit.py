"""The schematic of docs/theory.md: the circuit that the closed forms assume."""

from drawing import BLUE, INK, RED
from schematic_symbols import Pen

TOP, MIDDLE, BOTTOM = 45, 145, 245
SUPPLY, CAPACITOR, LEG_A, LEG_B = 45, 185, 335, 585
STYLE = f"""
path {{ fill: none; stroke: {INK}; stroke-width: 1.2; stroke-linecap: round;
        stroke-linejoin: round }}
.dot {{ fill: {INK} }}
path.current, text.current {{ fill: {RED}; stroke: none }}
text {{ fill: {INK}; font: 11px 'DejaVu Sans', Verdana, sans-serif }}
.value {{ fill: {BLUE} }}
.middle {{ text-anchor: middle }}
.end {{ text-anchor: end }}
.small {{ font-size: 8px }}
"""


def _current(pen: Pen, x: float, y: float, angle: int = 0) -> None:
    """An arrowhead on a wire. It points to the right, and `angle` turns it clockwise."""
    pen.elements.append(f'<path class="current" transform="translate({x} {y}) rotate({angle})" '
                        'd="M-6 -4.5L6 0L-6 4.5Z"/>')


def _link(pen: Pen) -> None:
    pen.part("source", (SUPPLY, TOP), (SUPPLY, BOTTOM))
    pen.mark("dc", SUPPLY, MIDDLE)
    pen.text(SUPPLY + 17, MIDDLE + 4, "Supply")
    _current(pen, 115, TOP)
    pen.text(115, TOP - 12, "I_S, constant", "current middle")

    pen.wire((CAPACITOR, TOP), (CAPACITOR, 95))
    pen.part("resistor", (CAPACITOR, 95), (CAPACITOR, 155))
    pen.part("capacitor", (CAPACITOR, 155), (CAPACITOR, 205))
    pen.wire((CAPACITOR, 205), (CAPACITOR, BOTTOM))
    pen.text(CAPACITOR - 12, 129, "ESR", "value end")
    pen.text(CAPACITOR - 17, 184, "C", "value end")
    _current(pen, CAPACITOR, 78, -90)
    pen.text(CAPACITOR - 11, 82, "i_C", "current end")

    for y, words in ((TOP + 20, "+"), (MIDDLE + 4, "V"), (BOTTOM - 12, "−")):
        pen.text(232, y, words, "value middle")
    _current(pen, 265, TOP)
    pen.text(265, TOP - 12, "s·i_L", "current middle")


def _bridge(pen: Pen) -> None:
    for x, name in ((LEG_A, "A"), (LEG_B, "B")):
        pen.part("switch", (x, TOP), (x, MIDDLE))
        pen.part("switch", (x, MIDDLE), (x, BOTTOM))
        pen.dot(x, MIDDLE)
        pen.text(x, BOTTOM + 18, f"Leg {name}", "middle")
        pen.text(x + 20, 99, f"D{name.lower()}", "value")
        pen.text(x + 20, 199, f"1 − D{name.lower()}", "value")
    pen.text(LEG_A - 8, MIDDLE + 4, "A", "end")
    pen.text(LEG_B + 8, MIDDLE + 4, "B")

    pen.wire((LEG_A, MIDDLE), (395, MIDDLE))
    _current(pen, 375, MIDDLE)
    pen.text(375, MIDDLE - 12, "i_L", "current middle")
    for left, symbol, name in ((395, "inductor", "L"), (452, "resistor", "R"),
                               (509, "source", "EMF")):
        pen.part(symbol, (left, MIDDLE), (left + 57, MIDDLE))
        pen.text(left + 28.5, MIDDLE - 17, name, "value middle")
    pen.text(537.5, MIDDLE + 3, "+ −", "middle small")
    pen.wire((566, MIDDLE), (LEG_B, MIDDLE))


def draw() -> str:
    pen = Pen()
    for y in (TOP, BOTTOM):
        pen.wire((SUPPLY, y), (LEG_B, y))
        pen.dot(CAPACITOR, y)
        pen.dot(LEG_A, y)
    _link(pen)
    _bridge(pen)
    return "\n".join([
        '<svg xmlns="http://www.w3.org/2000/svg" width="804" height="312" viewBox="0 15 670 260">',
        f"<style>{STYLE}</style>", '<rect y="15" width="670" height="260" fill="white"/>',
        *pen.elements, "</svg>\n"])
