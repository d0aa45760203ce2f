"""The schematic of one bridge, with its load or motor."""

from inputs import Values
from schematic_blocks import LINES, MIDDLE, NOTES, Block, in_line, is_only, legs, phrases, shown
from schematic_symbols import Pen

LEG_PITCH = 50


def _load_end(pen: Pen, x: float, count: int, is_motor: bool, emf: str) -> None:
    """Closes the lines through a motor, an EMF whose mark is `emf`, or nothing."""
    ys = LINES[count]
    if count == 2:
        pen.wire((x, ys[0]), (x + 22, ys[0]))
        pen.wire((x, ys[1]), (x + 22, ys[1]))
        pen.part("machine" if is_motor else "source" if emf else "",
                 (x + 22, ys[0]), (x + 22, ys[1]))
        if is_motor:
            pen.text(x + 22, MIDDLE + 5, "M", "machine middle")
        elif emf:
            pen.mark(emf, x + 22, MIDDLE)
    elif is_motor:
        for y in ys:
            pen.wire((x, y), (x + 6, y), (x + 30, MIDDLE))
        pen.ring(x + 30, MIDDLE, 21)
        pen.text(x + 30, MIDDLE, "M", "machine middle")
        pen.text(x + 30, MIDDLE + 13, "3~", "middle")
    else:
        for y in ys:
            pen.part("source" if emf else "", (x, y), (x + 44, y))
            if emf:
                pen.mark(emf, x + 22, y)
        pen.wire((x + 44, ys[0]), (x + 44, ys[-1]))
        pen.dot(x + 44, MIDDLE)


def _driver_notes(values: Values) -> list[str]:
    notes = [f"{side} input {shown(values, f'driver.{side}_input')}" for side in ("high", "low")
             if not is_only(values, f"driver.{side}_input", "active-high")]
    if not is_only(values, "driver.inputs", "2"):
        notes += phrases(values, {"driver.inputs": "inputs a leg: {}",
                                  "driver.dead_time": "driver's dead time {}"})
    return notes + phrases(values, {
        "driver.on_delay": "on after {}", "driver.off_delay": "off after {}",
        "driver.max_on_time": "bootstrap holds {}"})


def _bridge_notes(values: Values) -> list[str]:
    if shown(values, "driver.inputs") == "1":  # The timer's dead time then plays no part.
        values = {key: value for key, value in values.items() if key != "pwm.dead_time"}
    notes = phrases(values, {
        "bridge.on_resistance": "switches of {}", "bridge.diode_drop": "diodes of {}",
        "pwm.frequency": "PWM at {}", "pwm.dead_time": "dead time {}", "drive.scheme": "{}",
        "drive.duty": "duty {}", "drive.modulation": "modulation {}",
        "drive.frequency": "output at {}", "protection.current_limit": "trips at {}",
        "protection.blanking": "blanked for {}", "gates.file": "gates from {}"})
    if not is_only(values, "protection.action", "break"):
        notes.append(shown(values, "protection.action"))
    notes += _driver_notes(values)
    if "pwm.phase" in values and values["pwm.phase"].number != 0:
        notes.append(f"carrier phase {shown(values, 'pwm.phase')}")
    if "bridge.legs" in values and values["bridge.legs"].number is None:
        notes.append(f"{shown(values, 'bridge.legs')} legs")
    return notes


def _load_notes(values: Values, count: int) -> list[str]:
    notes = phrases(values, {
        "load.back_emf": "EMF {}", "load.emf_frequency": "EMF at {}", "load.current": "held to {}",
        "motor.kv": "{}", "motor.emf_constant": "{}", "motor.inertia": "inertia {}",
        "motor.friction": "friction {}", "motor.load_torque": "load {}"})
    if "motor.inertia" not in values:
        notes += phrases(values, {"motor.speed": "held at {}"})
    if count == 3:
        notes += phrases(values, {"motor.pole_pairs": "pole pairs: {}",
                                  "motor.emf_shape": "{} EMF"})
    return notes


def axis(name: str, values: Values, driver: str) -> Block:
    """`driver` says what else programs its timer, if anything."""
    pen = Pen()
    count = 2 if is_only(values, "bridge.legs", "2") else 3
    ys, places = LINES[count], legs(pen, "switch", 32, LEG_PITCH, count)
    start = places[-1] + 14
    for leg, x, y in zip("ABC", places, ys):
        pen.wire((x, y), (start, y))
        pen.text(x - 13, y + 4, leg)
    end = in_line(pen, values, "load", start, ys if count == 3 else ys[:1])
    if count == 2:
        pen.wire((start, ys[1]), (end, ys[1]))
    is_motor = "motor.kv" in values or "motor.emf_constant" in values
    alternates = "drive.frequency" in values or "load.emf_frequency" in values
    has_emf = "load.back_emf" in values or "load.current" in values
    _load_end(pen, end, count, is_motor, ("ac" if alternates else "dc") if has_emf else "")
    of = f" of {name}" if name else ""
    width = end + 54
    pen.notes(8, NOTES, width / 2 - 10, "Bridge" + of, [*_bridge_notes(values), driver])
    pen.notes(width / 2 + 8, NOTES, width / 2 - 10, ("Motor" if is_motor else "Load") + of,
              _load_notes(values, count))
    return Block(pen, width, places[0], places[-1], ends_the_rails=True)
