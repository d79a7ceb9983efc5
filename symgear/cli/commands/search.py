"""symgear search."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Exit, Option

import symgear
from symgear.base.errors import SymgearError
from symgear.base.numbers import read_number
from symgear.base.storage import write_files
from symgear.cli.options import (
    File,
    Hold,
    Input,
    Json,
    OneState,
    Output,
    Set,
    assignments,
    open_gearbox,
    print_json,
    tell,
)

if TYPE_CHECKING:
    from symgear.analyses.search.result import Matches

_Texts = list[str] | None


def search(
    file: File,
    ratios: Annotated[
        list[str],
        Option(
            "--ratio", metavar="[STATE=]I", help="The wanted ratio with its sign: 81 or 81:1. One per state."
        ),
    ],
    tolerance: Annotated[
        str, Option("--tolerance", metavar="T", help="A share such as 0.5%, or a distance such as 0.01.")
    ] = "1%",
    spans: Annotated[
        _Texts,
        Option("--range", metavar="[NAME=]FROM:TO", help="For all counts (12:120), or for one. Repeatable."),
    ] = None,
    keep: Annotated[
        _Texts, Option("--keep", metavar="NAME", help="Leave this count as it is, as --set does. Repeatable.")
    ] = None,
    planets: Annotated[
        _Texts,
        Option("--planets", metavar="[NAME=]N", help="The number of planets, for all or for one group."),
    ] = None,
    mismatch: Annotated[
        int, Option("--mismatch", metavar="TEETH", help="What profile shift may make up, up to 12.")
    ] = 0,
    free_modules: Annotated[
        bool, Option("--free-modules", help="Let the steps of a planet have different modules.")
    ] = False,
    min_efficiency: Annotated[
        str | None, Option("--min-efficiency", metavar="ETA", help="The least efficiency forwards.")
    ] = None,
    back_drivable: Annotated[
        bool, Option("--back-drivable", help="The output must be able to drive.")
    ] = False,
    self_locking: Annotated[
        bool, Option("--self-locking", help="The output must not be able to drive.")
    ] = False,
    rank: Annotated[str, Option("--rank", metavar="BY", help="error, efficiency or size.")] = "error",
    limit: Annotated[int, Option("--limit", metavar="N", help="How many matches to give.")] = 20,
    effort: Annotated[int, Option("--effort", metavar="N", help="Try N times as long before stopping.")] = 1,
    csv: Annotated[
        Path | None, Option("--csv", metavar="OUT.csv", help="Write the matches as CSV; - for stdout.")
    ] = None,
    out: Annotated[
        Path | None, Option("-o", "--out", metavar="OUT.toml", help="Write the best match as a gearbox file.")
    ] = None,
    pick: Annotated[int, Option("--pick", metavar="N", help="With -o: write match N.")] = 1,
    state: OneState = None,
    source: Input = None,
    sink: Output = None,
    hold: Hold = None,
    values: Set = None,
    as_json: Json = False,
) -> None:
    """Find tooth counts that give a ratio and assemble.

    \b
    Examples:
      symgear search wolfrom --ratio 100
      symgear search wolfrom --ratio 100 --back-drivable --rank efficiency -o joint.toml
      symgear search simpson --ratio 1=2.46 --ratio R=-2.18 --planets 3
    """
    if out and out.exists() and Path(file).exists() and out.samefile(file):
        raise SymgearError(
            f"{out} is the file that is searched, and would lose its comments. Choose another name."
        )
    if not 1 <= pick <= max(limit, 1) or (pick > 1 and not out):
        raise SymgearError(f"--pick chooses which match -o writes. Give -o, and a number from 1 to {limit}.")
    if as_json and str(csv) == "-":
        raise SymgearError("--json and --csv - both write to stdout. Give the CSV a file name.")
    gearbox = open_gearbox(file, source, sink, hold, values)
    teeth, ranges = _general_and_named(spans, "--range", "z_1=12:30")
    with _progress_bar() as show:
        matches = symgear.search(
            gearbox,
            _targets(ratios, state),
            tolerance=tolerance,
            teeth=teeth,
            ranges=ranges,
            keep=[*(keep or ()), *_set_to_numbers(values)],
            planets=_planets(planets),
            mismatch=mismatch,
            free_modules=free_modules,
            min_efficiency=min_efficiency,
            back_drivable=back_drivable,
            self_locking=self_locking,
            rank=rank,
            limit=limit,
            effort=effort,
            progress=show,
        )
    _deliver(matches, csv, out, pick, as_json)
    if not matches:
        raise Exit(1)


def _general_and_named(texts: _Texts, flag: str, example: str) -> tuple[str | None, dict[str, str]]:
    general = list(dict.fromkeys(text for text in texts or () if "=" not in text))
    if len(general) > 1:
        raise SymgearError(f"{flag} is given twice without a name. Leave one out, or write {flag} {example}.")
    named = assignments([text for text in texts or () if "=" in text], flag, example)
    return next(iter(general), None), named


def _set_to_numbers(values: _Texts) -> list[str]:
    """A count that is set to an expression follows it."""
    given = assignments(values, "--set", "z_1=12")
    return [name for name, value in given.items() if read_number(value) is not None]


def _targets(texts: list[str], state: str | None) -> Any:
    general, named = _general_and_named(texts, "--ratio", "2=1.46")
    if general is None and state is None:
        return named
    if general is None or (named and state in (None, *named)):
        raise SymgearError(
            "give each ratio one state: --ratio STATE=I, or a single --ratio I with --state STATE."
        )
    return general if state is None else {state: general, **named}


def _planets(texts: _Texts) -> Any:
    general, named = _general_and_named(texts, "--planets", "A=4")
    if general is not None and named:
        raise SymgearError("give --planets either one number for all, or NAME=N for each group.")
    return named or general


@contextmanager
def _progress_bar() -> Iterator[Callable[[float], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Searching", total=1)
        yield lambda share: bar.update(task, completed=share)


def _deliver(matches: "Matches", csv: Path | None, out: Path | None, pick: int, as_json: bool) -> None:
    from symgear.render.search_data import matches_data
    from symgear.render.terminal.report import Report
    from symgear.render.terminal.search import matches_csv, print_matches

    to_stdout = str(csv) == "-"
    files = {csv: matches_csv(matches)} if csv and matches and not to_stdout else {}
    if out and matches:
        if pick > len(matches):
            raise SymgearError(f"there is no match {pick}. Give --pick a number up to {len(matches)}.")
        files[out] = symgear.dumps(matches[pick - 1].gearbox)
    write_files(files)
    if as_json:
        print_json(matches_data(matches))
    elif to_stdout:
        print(matches_csv(matches), end="")
        tell("\n".join([matches.summary, *matches.notes]))
    else:
        print_matches(Report(), matches)
    for path in files:
        tell(f"Wrote {path}.")
