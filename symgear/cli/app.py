"""The list of commands."""

from typing import Annotated

import typer

from symgear.base.version import VERSION
from symgear.cli.commands import (
    assemble,
    catalogue,
    check,
    code,
    derive,
    excitation,
    figure,
    load_sharing,
    search,
    sheet,
    shifts,
    solve,
    split,
)

app = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"symgear {VERSION}")
        raise typer.Exit


@app.callback()
def _symgear(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    """Closed-form ratio, torque and efficiency formulas for any gearbox.

    \b
    Example:
      symgear derive zf-8hp70
    """


app.command("list")(catalogue.list_builtins)
for command in (
    catalogue.new,
    derive.derive,
    solve.solve,
    sheet.sheet,
    figure.figure,
    code.code,
    check.check,
    split.split,
    assemble.assemble,
    excitation.excitation,
    load_sharing.load_sharing,
    search.search,
    shifts.shifts,
    catalogue.schema,
):
    # Given explicitly, the summary is wrapped and not cut off.
    app.command(short_help=(command.__doc__ or "").splitlines()[0])(command)
