"""Shift tables as plain data for JSON. docs/shifts.md describes the keys."""

from typing import Any

from symgear.analyses.shifts.combinations import Combination
from symgear.analyses.shifts.shifts import Shifts
from symgear.render.data import gearbox_data, plain


def shifts_data(shifts: Shifts) -> dict[str, Any]:
    table = [
        {"name": row.name, **_combination(row.combination)}
        | {"duplicates": [each.engaged for each in row.duplicates]}
        | plain({"efficiency": row.combination.state.efficiency})
        | plain({"step": row.step, "swap": row.swap, "reaches": row.reaches})
        | {"via": row.via and [each.engaged for each in row.via]}
        for row in shifts.table
    ]
    choices = [
        {key: plain(getattr(choice, key)) for key in ("input", "output", "held", "given", "kind", "ratio")}
        | plain({"efficiency": choice.state.efficiency})
        for choice in shifts.choices
    ]
    return gearbox_data(shifts.gearbox) | {
        "elements": shifts.elements,
        "table": table,
        "combinations": list(map(_combination, shifts.combinations)),
        "choices": choices,
    }


def _combination(combination: Combination) -> dict[str, Any]:
    return {
        key: plain(getattr(combination, key)) for key in ("engaged", "freewheels", "named", "kind", "ratio")
    }
