"""symgear sheet."""

import sys
from typing import Annotated, Any

from typer import Option

import symgear
from symgear.base.errors import SymgearError
from symgear.base.names import printable
from symgear.cli.options import File, Hold, Input, Output, Set, States, Teeth, open_gearbox, tell
from symgear.cli.progress import progress


def sheet(
    file: File,
    path: Annotated[
        str | None, Option("-o", "--out", metavar="OUT", help="The file to write: .pdf, .tex, .html or .md.")
    ] = None,
    steps: Annotated[bool, Option("--steps", help="The full derivation, step by step.")] = False,
    language: Annotated[str, Option("--language", metavar="en|de", help="English or German.")] = "en",
    format: Annotated[
        str | None,
        Option("--format", metavar="FORMAT", help="Without -o: print markdown (the default), latex or html."),
    ] = None,
    fragment: Annotated[
        bool, Option("--fragment", help="Only the body, for \\input or another page.")
    ] = False,
    no_figures: Annotated[bool, Option("--no-figures", help="Leave out the figures.")] = False,
    templates: Annotated[
        str | None, Option("--templates", metavar="DIR", help="A folder with templates of your own.")
    ] = None,
    states: States = None,
    teeth: Teeth = False,
    source: Input = None,
    sink: Output = None,
    hold: Hold = None,
    values: Set = None,
) -> None:
    """Write the formula sheet, or the full derivation.

    \b
    Examples:
      symgear sheet zf-8hp70 -o 8hp.html
      symgear sheet wolfrom --steps --language de -o wolfrom.pdf
    """
    if path is not None and format is not None:
        raise SymgearError("with -o, the file's name gives the format. Leave out --format.")
    gearbox = open_gearbox(file, source, sink, hold, values)
    options: dict[str, Any] = {"steps": steps, "language": language, "fragment": fragment, "teeth": teeth}
    options |= {"figures": not no_figures, "templates": templates, "states": states or None}
    if path is None:
        with progress("Writing the sheet"):
            text = symgear.sheet(gearbox, format=format or "markdown", **options)
        # The sheet says that it is UTF-8, whatever the terminal is.
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode())
        return
    with progress("Writing the sheet"):
        written = symgear.write_sheet(gearbox, path, **options)
    tell(f"wrote {', '.join(printable(str(each)) for each in written)}")
