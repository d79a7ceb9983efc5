"""The user's choices, checked."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from symgear.base.errors import SymgearError
from symgear.base.names import quoted, suggestion
from symgear.base.numbers import exact, read_number
from symgear.model.parts import Value

FUNCTIONS = ("ratio", "torque_ratio", "efficiency", "speeds", "torques", "machines")
Names = str | Iterable[str] | None


@dataclass(frozen=True)
class Options:
    """None leaves a choice to symgear."""

    functions: Sequence[str] | None
    states: Sequence[str] | None
    sensors: Sequence[str] | None
    known: Sequence[str] | None
    calibrate: Sequence[str]
    blend: Fraction | None
    """In W."""

    def wants(self, function: str) -> bool:
        return self.functions is None or function in self.functions


def one_of(given: str, choices: Iterable[str], what: str) -> str:
    if given not in choices:
        raise SymgearError(f"there is no {what} {quoted(str(given))}. {suggestion(str(given), choices)}")
    return given


def _names(given: Names) -> list[str] | None:
    names = [given] if isinstance(given, str) else list(dict.fromkeys(map(str, given or ())))
    return names or None


def read_options(
    functions: Names, states: Names, sensors: Names, known: Names, calibrate: Names, blend: Value | None
) -> Options:
    chosen = [one_of(name.replace("-", "_"), FUNCTIONS, "function") for name in _names(functions) or ()]
    band = None
    if blend is not None:
        band = read_number(blend.strip().removesuffix("W")) if isinstance(blend, str) else exact(blend)
        if band is None or band <= 0:
            raise SymgearError(
                f"cannot blend over {quoted(str(blend))}. Give a power in W above 0, such as 50."
            )
    return Options(
        chosen or None, _names(states), _names(sensors), _names(known), _names(calibrate) or (), band
    )
