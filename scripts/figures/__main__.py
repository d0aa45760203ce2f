"""Redraws docs/figures/*.svg from the traces of a built pwmstage: `python3 scripts/figures`."""

import argparse
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/figures", description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "pwmstage")
    parser.add_argument("--out", type=Path, default=ROOT / "docs" / "figures", metavar="FOLDER")
    options = parser.parse_args()

    # The pictures take their look and their circuit symbols from the reports.
    sys.path.append(str(ROOT / "scripts" / "report"))
    import driver_pictures
    import theory_circuit
    import theory_pictures
    import timer_pictures
    from simulator import Simulator, TraceError

    simulator = Simulator(options.program, ROOT / "scenarios")
    try:
        pictures = {**timer_pictures.draw(simulator), **driver_pictures.draw(simulator),
                    **theory_pictures.draw(simulator), "theory-circuit": theory_circuit.draw()}
        options.out.mkdir(parents=True, exist_ok=True)
        for name, picture in pictures.items():
            (options.out / f"{name}.svg").write_text(picture, encoding="utf-8")
    except (OSError, TraceError) as error:
        print(f"figures: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
