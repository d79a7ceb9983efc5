"""Typesets LaTeX with an installed pdflatex."""

import os
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from symgear.base.errors import SymgearError
from symgear.base.names import printable

_SECONDS = 120
_MOST_RUNS = 3
_PACKAGES = "texlive-latex-recommended texlive-pictures texlive-fonts-recommended lmodern"
_HOW_TO_INSTALL = (
    f"Install TeX Live (on Debian and Ubuntu: apt install {_PACKAGES}), MacTeX or MiKTeX, "
    "or write an .html sheet, which needs no TeX."
)


@dataclass(frozen=True)
class Typeset:
    pdf: bytes
    log: str


def find_pdflatex() -> str:
    program = shutil.which("pdflatex")
    if program is None:
        raise SymgearError(f"a PDF needs pdflatex, which is not on the PATH. {_HOW_TO_INSTALL}")
    return program


def typeset(source: str, inputs: str | Path | None = None) -> Typeset:
    """`inputs` is a folder in which the source finds further files, such as a logo."""
    command = [find_pdflatex(), "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", "sheet.tex"]
    environment = dict(os.environ, max_print_line="1000")
    if inputs is not None:
        environment["TEXINPUTS"] = f"{Path(inputs).resolve()}{os.pathsep}{os.environ.get('TEXINPUTS', '')}"
    with TemporaryDirectory(prefix="symgear-") as folder:
        Path(folder, "sheet.tex").write_text(source, encoding="utf-8")
        for _ in range(_MOST_RUNS):
            log = _run(command, folder, environment)
            if "Rerun" not in log:
                break
        result = Path(folder, "sheet.pdf")
        if not result.exists():
            raise SymgearError("pdflatex made no pages. Write the sheet as .tex and look at it.")
        return Typeset(result.read_bytes(), log)


def _run(command: list[str], folder: str, environment: dict[str, str]) -> str:
    try:
        done = subprocess.run(
            command,
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise SymgearError(
            f"pdflatex did not finish in {_SECONDS} seconds. Write the sheet as .tex and run it yourself."
        ) from None
    except OSError as error:
        raise SymgearError(f"cannot run pdflatex: {error.strerror}. {_HOW_TO_INSTALL}") from None
    log = done.stdout.decode(errors="replace")
    if done.returncode:
        error_line = next((line for line in log.splitlines() if line.startswith("!")), "it gave no reason")
        lacking = "not found" in error_line or "not loadable" in error_line
        advice = _HOW_TO_INSTALL if lacking else "Write the sheet as .tex and run it yourself to see more."
        raise SymgearError(f"pdflatex failed: {printable(error_line.strip('! .'))}. {advice}")
    return log
