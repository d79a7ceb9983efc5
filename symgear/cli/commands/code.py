"""symgear code."""

from pathlib import Path
from typing import Annotated

from typer import Exit, Option

import symgear
from symgear.base.errors import SymgearError
from symgear.base.names import printable
from symgear.cli.options import File, Hold, Input, Json, Output, Set, States, open_gearbox, print_json, tell
from symgear.cli.progress import progress


def _repeatable(flag: str, metavar: str, text: str) -> object:
    return Option(flag, metavar=metavar, help=f"{text} Repeatable.")


def code(
    file: File,
    lang: Annotated[str, Option("--lang", metavar="LANG", help="c, python or numpy.")] = "c",
    directory: Annotated[
        Path | None, Option("-o", "--out", metavar="DIR", help="The folder to write to. Without it, print.")
    ] = None,
    prefix: Annotated[
        str | None, Option("--prefix", metavar="NAME", help="Of files and C names. By default from FILE.")
    ] = None,
    precision: Annotated[
        str, Option("--precision", metavar="TYPE", help="In C: float or double.")
    ] = "double",
    functions: Annotated[
        list[str] | None,
        _repeatable(
            "--function", "NAME", "Only ratio, torque_ratio, efficiency, speeds, torques or machines."
        ),
    ] = None,
    sensors: Annotated[
        list[str] | None, _repeatable("--sensor", "SHAFT", "A shaft with a speed sensor.")
    ] = None,
    known: Annotated[
        list[str] | None, _repeatable("--known", "PORT", "A port whose torque is known.")
    ] = None,
    calibrate: Annotated[
        list[str] | None, _repeatable("--calibrate", "NAME", "Keep a symbol, or all like 'eta*', adjustable.")
    ] = None,
    blend: Annotated[
        str | None,
        Option("--blend", metavar="WATTS", help="Fade losses in over this power, against chatter."),
    ] = None,
    self_test: Annotated[bool, Option("--self-test", help="In C: add a test to run on the target.")] = False,
    templates: Annotated[
        Path | None, Option("--templates", metavar="DIR", help="Templates that replace the built-in ones.")
    ] = None,
    check: Annotated[bool, Option("--check", help="Write nothing; exit with 1 if files are stale.")] = False,
    force: Annotated[bool, Option("--force", help="Overwrite files that symgear did not generate.")] = False,
    states: States = None,
    source: Input = None,
    sink: Output = None,
    hold: Hold = None,
    values: Set = None,
    as_json: Json = False,
) -> None:
    """Generate C or Python for a controller: ratios, speeds, slips and torques.

    \b
    Examples:
      symgear code zf-8hp70 --lang c --precision float -o generated
      symgear code prius --lang numpy --calibrate 'eta*' -o generated
    """
    if directory is None and check:
        raise SymgearError("--check needs the folder to look at. Add -o DIR.")
    if directory is not None and directory.suffix in (".c", ".h", ".py") and not directory.is_dir():
        raise SymgearError(f"-o takes a folder, not {directory}. Name the files with --prefix.")
    gearbox = open_gearbox(file, source, sink, hold, values)
    from symgear.render.code.identifiers import default_prefix

    with progress("Generating code"):
        generated = symgear.generate_code(
            gearbox,
            lang,
            prefix=default_prefix(Path(file).stem) if prefix is None else prefix,
            precision=precision,
            functions=functions,
            states=states,
            sensors=sensors,
            known=known,
            calibrate=calibrate,
            blend=blend,
            self_test=self_test,
            templates=templates,
        )
    for note in generated.notes:
        tell(f"note: {note}")
    stale = [] if directory is None else symgear.write_code(generated, directory, check=check, force=force)
    if as_json:
        print_json(
            {"files": dict(generated), "stale": [str(path) for path in stale], "notes": generated.notes}
        )
    elif directory is None:
        print(generated, end="")
    else:
        for path in (directory / name for name in generated):
            outcome = ("stale" if check else "written") if path in stale else "up to date"
            print(f"{printable(str(path))}: {outcome}")
    if check and stale:
        tell("Run the same command without --check to bring the files up to date.")
        raise Exit(1)
