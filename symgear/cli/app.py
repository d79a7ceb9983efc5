"""The list of commands."""

from typing import Annotated

import typer

from symgear.base.version import VERSION
from symgear.cli.commands import catalogue, derive, solve, split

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
app.command("new")(catalogue.new)
app.command("derive")(derive.derive)
app.command("solve")(solve.solve)
app.command("split")(split.split)
