"""Matches as plain data for JSON. docs/search.md describes the keys."""

from typing import Any

from symgear.analyses.search.result import Match, Matches
from symgear.render.data import exact, plain


def matches_data(matches: Matches) -> dict[str, Any]:
    keys = ("exhaustive", "left_out", "total", "rank", "targets", "formulas", "ranges", "planets", "notes")
    data = {key: plain(getattr(matches, key)) for key in keys}
    return {"name": matches.gearbox.name, **data, "matches": list(map(_match, matches))}


def _match(match: Match) -> dict[str, Any]:
    keys = ("teeth", "basic_ratios", "ratios", "error", "size", "efficiency", "efficiency_back")
    exact_ratios = {state: exact(ratio) for state, ratio in match.ratios.items()}
    return {key: plain(getattr(match, key)) for key in keys} | {"exact_ratios": exact_ratios}
