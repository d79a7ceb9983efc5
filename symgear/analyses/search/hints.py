"""Explains a search that can find nothing, or that finds one design several times."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import prod

from sympy import Symbol

from symgear.analyses.search.counts import Ends
from symgear.analyses.search.polynomials import Polynomial
from symgear.analyses.search.problem import Problem
from symgear.analyses.search.result import Match
from symgear.base.names import listing, quoted
from symgear.base.numbers import decimal_text, sign


def out_of_reach(problem: Problem) -> Iterator[str]:
    """The targets that the form of their ratio rules out."""
    for state, ratio in problem.ratios.items():
        target, several = problem.targets[state], len(problem.space.counts.gearbox.states) > 1
        what = "The ratio" + f" of state {quoted(state)}" * several
        way = _sign(ratio.top, problem.space.ranges) * _sign(ratio.bottom, problem.space.ranges)
        if way and not ratio.symbols:
            fixed = Fraction(ratio.top.terms[()], ratio.bottom.terms[()])
            if not target.low <= fixed <= target.high:
                yield f"{what} is {decimal_text(fixed)} for all tooth counts. Leave out its target."
        elif way * target.ratio < 0:
            word, turns = ("positive", "with") if way > 0 else ("negative", "against")
            yield (
                f"{what} is always {word}: the output turns {turns} the input. "
                f"Ask for {decimal_text(-target.ratio, 12)}."
            )


def _sign(polynomial: Polynomial, ranges: Mapping[Symbol, Ends]) -> int:
    """The sign that all terms have throughout the ranges, or else 0."""
    ways = {symbol: (low > 0) - (high < 0) for symbol, (low, high) in ranges.items()}
    signs = {sign(c) * prod(ways[s] for s in monomial) for monomial, c in polynomial.terms.items()}
    return signs.pop() if len(signs) == 1 else 0


def repeated_designs(problem: Problem, matches: Sequence[Match]) -> Iterator[str]:
    """Matches that differ only in idlers, which enter no target's ratio."""
    used = {symbol.name for ratio in problem.ratios.values() for symbol in ratio.symbols}
    idlers = [symbol.name for symbol in problem.space.ranges if symbol.name not in used]
    firsts: dict[tuple[int, ...], Match] = {}
    differing: set[str] = set()
    for match in matches:
        first = firsts.setdefault(tuple(match.teeth[name] for name in used), match)
        differing.update(name for name in idlers if match.teeth[name] != first.teeth[name])
    if names := [name for name in idlers if name in differing]:
        pins = " ".join(f"--range {name}={matches[0].teeth[name]}" for name in names)
        designs = "one design" if len(firsts) == 1 else f"{len(firsts)} designs"
        yield (
            f"These {len(matches)} matches are {designs} but for {listing(names)}, on which no target ratio "
            f"depends. To see others, raise --limit, or search only those with {pins}."
        )
