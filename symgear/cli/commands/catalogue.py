"""symgear list and symgear new."""

from dataclasses import asdict
from typing import Annotated

from typer import Argument, Option

from symgear.cli.options import Json, print_json, tell
from symgear.files import catalogue


def list_builtins(as_json: Json = False) -> None:
    """Show the built-in gearboxes. With --json, also where their numbers come from.

    \b
    Example:
      symgear list
    """
    entries = catalogue.builtins()
    if as_json:
        print_json([asdict(entry) for entry in entries])
        return
    width = max(len(entry.name) for entry in entries)
    for entry in entries:
        print(f"{entry.name:{width}}  {entry.title}")


def new(
    name: Annotated[str, Argument(metavar="NAME", help="The file to write; .toml is added if missing.")],
    builtin: Annotated[
        str | None, Option("--from", metavar="BUILTIN", help="Copy this built-in gearbox.")
    ] = None,
) -> None:
    """Write a commented gearbox file to start from.

    \b
    Example:
      symgear new reducer --from wolfrom
    """
    path = catalogue.new(name, builtin)
    tell(f"Wrote {path}. Next: symgear derive {path}")


def schema() -> None:
    """Print the JSON Schema of gearbox files, so that an editor can complete and validate them.

    \b
    Example:
      symgear schema > gearbox.schema.json
    """
    print(catalogue.schema(), end="")
