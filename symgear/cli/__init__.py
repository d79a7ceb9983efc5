"""The command line: each command is a thin call into the public API."""

import gc
import io
import os
import sys

from symgear.base.errors import SymgearError

_BAD_INPUT, _INTERRUPTED, _CLOSED_PIPE = 2, 130, 141


def main() -> None:
    # Importing SymPy makes many objects and no garbage, so collecting it early only costs time.
    gc.set_threshold(200_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        try:
            from symgear.cli.app import app

            app(prog_name="symgear")
        finally:
            sys.stdout.flush()
            gc.freeze()  # spares the collection at exit
    except SymgearError as error:
        for line in str(error).splitlines():
            print(line if line.startswith(" ") else f"error: {line}", file=sys.stderr)
        sys.exit(_BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python reports it again at exit
        if isinstance(error, BrokenPipeError):
            sys.exit(_CLOSED_PIPE)
        print(f"error: {error}. Check the paths and the free space.", file=sys.stderr)
        sys.exit(_BAD_INPUT)
