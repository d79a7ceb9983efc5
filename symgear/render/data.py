"""Results as plain data for JSON. docs/json.md describes the keys."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from sympy import Basic

from symgear.base.numbers import as_float, exact_text
from symgear.derivation.derive import Derivation
from symgear.derivation.quantity import Quantity
from symgear.derivation.state import State
from symgear.model.gearbox import Gearbox
from symgear.notation.text import as_text

if TYPE_CHECKING:
    from symgear.analyses.operating.result import OperatingPoint
    from symgear.analyses.regimes.regimes import Regimes
    from symgear.analyses.split.split import Split


def plain(item: Any) -> Any:
    """Formulas become text, fractions floats, and records dicts."""
    if isinstance(item, Quantity):
        return _quantity(item)
    if isinstance(item, Basic):
        return as_text(item)
    if isinstance(item, Fraction):
        return as_float(item)
    if is_dataclass(item):
        return {field.name: plain(getattr(item, field.name)) for field in fields(item)}
    if isinstance(item, Mapping):
        return {str(key): plain(entry) for key, entry in item.items()}
    if hasattr(item, "_asdict"):
        return plain(item._asdict())
    return [plain(entry) for entry in item] if isinstance(item, list | tuple) else item


def exact(number: Fraction | None) -> str | None:
    return None if number is None else exact_text(number)


def _quantity(quantity: Quantity) -> dict[str, Any]:
    data = {"formula": quantity.formula, "w": quantity.w, "resolved": quantity.resolved}
    data |= {"value": quantity.value, "exact": exact(quantity.exact)}
    optional = {"where": quantity.where, "resolved_where": quantity.resolved_where, "per": quantity.per}
    return dict(plain(data | {key: entry for key, entry in optional.items() if entry}))


def gearbox_data(gearbox: Gearbox, planets: bool = False) -> dict[str, Any]:
    """Planets of sets that were given no teeth are listed only if `planets` says that formulas use them."""
    symbols = gearbox.symbols
    unstated = {s for s in symbols.missing if s in symbols.origins and symbols.roles.get(s) == "z_planet"}
    values = {s.name: value for s, value in symbols.values.items() if planets or s not in unstated}
    defined = {
        s: term for s, term in symbols.definitions.items() if term is not None and not term.is_Rational
    }
    return {
        "name": gearbox.name,
        "input": gearbox.input,
        "output": gearbox.output,
        "parameters": {
            k: int(v) if v is not None and v.denominator == 1 else as_float(v) for k, v in values.items()
        },
        "exact_parameters": {name: exact(value) for name, value in values.items()},
        "definitions": plain(defined),
        "warnings": [str(warning) for warning in gearbox.warnings],
    }


def derivation_data(derivation: Derivation, details: bool = False, equations: bool = False) -> dict[str, Any]:
    states = {name: _state(state, details, equations, derivation.teeth) for name, state in derivation.items()}
    steps = [{"from": slow, "to": fast, **plain(step)} for (slow, fast), step in derivation.steps.items()]
    return gearbox_data(derivation.gearbox, details) | {
        "states": states,
        "steps": steps,
        "spread": plain(derivation.spread),
    }


def _state(state: State, details: bool, equations: bool, teeth: bool) -> dict[str, Any]:
    keys = [
        "kind",
        "reason",
        "engaged",
        "dof",
        "idle",
        "ratio",
        "torque_ratio",
        "efficiency",
        "efficiency_back",
    ]
    keys += ["self_locking", "notes"]
    keys += [key for key in ("total_slip", "efficiency_with_drag") if getattr(state, key) is not None]
    if details or state.kind == "differential":
        keys += ["free_speeds", "free_torques", "speeds", "torques"]
    if details:
        keys += ["planet_speeds", "slip_speeds", "gear_torques", "shift_torques"]
    data = {key: plain(getattr(state, key)) for key in keys}
    if state.coasting:
        data["coasting"] = {"kind": state.coasting.kind, "ratio": plain(state.coasting.ratio)}
    if equations:
        system = state.equations
        data["equations"] = plain(
            {"speeds": system.speed_equations(teeth), "torques": system.torque_equations(teeth)}
        )
    return data


def regimes_data(regimes: "Regimes") -> dict[str, Any]:
    return {
        "regimes": plain(regimes.regimes),
        "regime_terms": plain(regimes.where),
        "regime_assumptions": plain(regimes.assumptions),
        "self_locking_if": plain(regimes.self_locking),
        "self_locking_forward_if": plain(regimes.self_locking_forward),
    }


def point_data(point: "OperatingPoint") -> dict[str, Any]:
    exact_values = {
        "speeds": {shaft: exact(speed) for shaft, speed in point.speeds.items()},
        "torques": {port: exact(torque) for port, torque in point.torques.items()},
        "efficiency": exact(point.efficiency),
    }
    planets = {
        name: dict(zip(("absolute", "relative"), plain(pair), strict=True))
        for name, pair in point.planets.items()
    }
    return {**plain(point), "planets": planets, "exact": exact_values}


def split_data(split: "Split") -> dict[str, Any]:
    keys = (
        "kind",
        "machines",
        "locked_freewheels",
        "ratio",
        "speeds",
        "torques",
        "variator_power",
        "mechanical_points",
        "peak",
    )
    return {key: plain(getattr(split, key)) for key in (*keys, "circulating", "efficiency")}
