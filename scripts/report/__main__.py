"""Draws pwmstage's --report: a JSON request on standard input, the file on standard output."""

import json
import logging
import signal
import sys
import warnings


def finished_file() -> bytes:
    # Imported here, so that a broken Matplotlib or an early Ctrl-C gives no traceback.
    import run_page
    import sweep_page

    request = json.load(sys.stdin.buffer)
    if request["kind"] == "run":
        return run_page.picture(request) if request["as_picture"] else run_page.html(request)
    return sweep_page.picture(request) if request["as_picture"] else sweep_page.html(request)


def main() -> int:
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Notes on font caches and missing glyphs are nothing that a user can act on.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    warnings.filterwarnings("ignore", message="Glyph .* missing|Matplotlib currently does not")
    try:
        content = finished_file()
        with open(sys.stdout.fileno(), "wb", closefd=False) as output:
            output.write(content)
    except Exception as error:
        reason = " ".join(str(error).split())
        print(f"pwmstage: report: {type(error).__name__}: {reason}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
