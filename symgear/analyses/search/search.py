"""Tooth counts for wanted ratios."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from math import isnan

import numpy as np

from symgear.analyses.assembly.rules import MOST_MISMATCH
from symgear.analyses.search.constraints import (
    Assembly,
    derived_ranges,
    implied_planet,
    searched_groups,
    with_planets,
)
from symgear.analyses.search.counts import Counts
from symgear.analyses.search.drives import Drive, general_point
from symgear.analyses.search.hints import out_of_reach, repeated_designs
from symgear.analyses.search.judge import Judge
from symgear.analyses.search.losses import Losses
from symgear.analyses.search.problem import Problem
from symgear.analyses.search.ranking import Hunt, Ranking
from symgear.analyses.search.request import (
    MOST_MATCHES,
    Span,
    Target,
    read_demands,
    read_rank,
    read_targets,
    read_whole,
)
from symgear.analyses.search.result import Match, Matches
from symgear.analyses.search.space import Space
from symgear.base.errors import SymgearError
from symgear.base.names import listing
from symgear.derivation.numbers import Numbers
from symgear.derivation.quantity import Lazy
from symgear.derivation.writer import Context
from symgear.equations import Train
from symgear.files.reader import Source, as_gearbox
from symgear.model.parts import Value
from symgear.notation.text import as_text
from symgear.solver.factored import TooLargeError

MOST_COUNTS = 30
_MOST_EFFORT = 10_000


def search(
    gearbox: Source,
    ratio: Value | Mapping[str, Value],
    *,
    tolerance: Value = "1%",
    teeth: Span | None = None,
    ranges: Mapping[str, Span] | None = None,
    keep: Iterable[str] = (),
    planets: int | Mapping[str, int] | None = None,
    mismatch: int = 0,
    free_modules: bool = False,
    min_efficiency: Value | None = None,
    back_drivable: bool = False,
    self_locking: bool = False,
    rank: str = "error",
    limit: int = 20,
    effort: int = 1,
    progress: Callable[[float], None] | None = None,
) -> Matches:
    """The best tooth counts that give a ratio, or one for each state, and assemble. See docs/search.md."""
    loaded, groups = with_planets(as_gearbox(gearbox), planets)
    targets = read_targets(loaded, ratio, tolerance)
    demands, order = read_demands(min_efficiency, back_drivable, self_locking), read_rank(rank)
    assembly = Assembly(groups, read_whole(mismatch, "the mismatch", 0, MOST_MISMATCH), free_modules)
    limit, effort = (
        read_whole(limit, "the limit", 1, MOST_MATCHES),
        read_whole(effort, "the effort", 1, _MOST_EFFORT),
    )
    counts = Counts(loaded, teeth, ranges or {}, [keep] if isinstance(keep, str) else keep)
    try:
        problem = _problem(counts, targets, assembly, bool(demands) or order == "efficiency")
        losses = [Losses(drive, problem.space) for drive in problem.drives]
    except TooLargeError:
        raise SymgearError(
            "the formulas of this train are too large to search. Search a part of it."
        ) from None
    judge, ranking = (
        Judge(problem.space, losses, demands, order == "efficiency"),
        Ranking(problem, order, limit),
    )
    hunt = Hunt(problem, judge, ranking, effort, progress or (lambda _: None))
    hopeless = tuple(out_of_reach(problem))
    # Poles and empty quotients are expected among the candidates, and fail the conditions.
    with np.errstate(all="ignore"):
        if not hopeless:
            hunt.run()
        matches = tuple(_matches(problem, judge, ranking))
    if hunt.left_out and not matches:
        raise SymgearError(
            f"this search is too large. It found no match, but left out {hunt.left_out}. "
            "Narrow the ranges, keep some counts, or raise --effort."
        )
    drives = {drive.state: drive for drive in problem.drives}
    searched = {**problem.space.ranges, **derived_ranges(problem.space)}
    return Matches(
        matches,
        0 if hopeless else hunt.count,
        hunt.left_out,
        order,
        targets,
        Lazy(drives, lambda state: drives[state].formula),
        {as_text(count): ends for count, ends in searched.items()},
        {rules.name: rules.count for rules in groups},
        (*hopeless, *repeated_designs(problem, matches), *_notes(problem, assembly)),
        loaded,
    )


def _problem(counts: Counts, targets: Mapping[str, Target], assembly: Assembly, losses: bool) -> Problem:
    train = Train(counts.gearbox)
    context = Context(train, teeth=True)
    numbers = Numbers.at(train, general_point(train.symbols, counts.ranges))
    drives = [Drive(context, state, numbers) for state in targets]
    _require_few(counts, drives)
    problem = Problem(Space(counts, counts.ranges), drives, targets, assembly)
    relevant = problem.relevant(losses)
    if relevant == counts.ranges.keys():
        return problem
    ranges = {symbol: ends for symbol, ends in counts.ranges.items() if symbol in relevant}
    return Problem(Space(counts, ranges), drives, targets, assembly)


def _require_few(counts: Counts, drives: list[Drive]) -> None:
    ratios = (relation.i0 for drive in drives for relation in drive.relations(drive.ratio))
    used = {symbol for ratio in ratios for symbol in counts.resolved(ratio).free_symbols}
    varied = [symbol for symbol, (low, high) in counts.ranges.items() if symbol in used and low < high]
    if len(varied) > MOST_COUNTS:
        raise SymgearError(
            f"the ratios depend on {len(varied)} counts, and a search varies {MOST_COUNTS} at most. "
            "Keep some with --keep, or give equal counts one name."
        )


def _matches(problem: Problem, judge: Judge, ranking: Ranking) -> Iterator[Match]:
    space, rows = problem.space, ranking.best
    gearbox, symbols = space.counts.gearbox, space.counts.gearbox.symbols
    shown = space.counts.shown | {symbol.name: symbol for symbol in rows}
    teeth = {
        name: space.quotient(count).whole(rows).tolist()
        for name, count in shown.items()
        if space.varies(count)
    }
    sets = [symbols.slots["sets", name, "i0"] for name in gearbox.sets]
    basic = {
        s.name: space.quotient(s).fractions(rows) for s in sets if space.varies(s) and not space.lacking(s)
    }
    ratios = {state: ratio.fractions(rows) for state, ratio in problem.ratios.items()}
    losses = dict(zip(ratios, judge.efficiencies(rows), strict=True))
    varied = tuple(symbol.name for symbol in rows)
    for index, size in enumerate(ranking.sizes(rows).max(axis=0)):
        yield Match(
            {name: column[index] for name, column in teeth.items()},
            {name: column[index] for name, column in basic.items()},
            {state: column[index] for state, column in ratios.items()},
            max(abs(ratios[state][index] / target.ratio - 1) for state, target in problem.targets.items()),
            round(size),
            {state: _value(each.forward[index]) for state, each in losses.items()},
            {state: _value(each.backward[index]) for state, each in losses.items()},
            gearbox,
            varied,
        )


def _value(efficiency: float) -> float | None:
    return None if isnan(efficiency) else round(float(efficiency), 12)


def _notes(problem: Problem, assembly: Assembly) -> Iterator[str]:
    space = problem.space
    if unchanged := [symbol.name for symbol in space.counts.ranges if symbol not in space.ranges]:
        yield f"No target depends on {listing(unchanged)}; these stay as they are, unchecked."
    searched = searched_groups(space, assembly)
    if uncounted := [rules.name for rules in searched if rules.count is None]:
        yield f"Spacing and clearance are not checked for {listing(uncounted)}; --planets gives their number."
    fewest = {rules.name: implied[1] for rules in searched if (implied := implied_planet(space, rules))}
    for least in dict.fromkeys(fewest.values()):
        names = listing(name for name in fewest if fewest[name] == least)
        yield f"Sun and ring of {names} leave room for a planet of {least} or more teeth."
    open_modules = any(not rule.binding for rules in searched for rule in rules.mismatches)
    if open_modules and not assembly.free_modules:
        yield "The steps of a planet have one module; --free-modules lets them differ."
    if space.counts.gearbox.freewheels:
        yield "Only designs in which the freewheels lock as they do for the given counts are searched."
