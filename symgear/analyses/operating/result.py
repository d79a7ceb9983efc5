"""The results at an operating point. Speeds (rpm) and torques (N·m) are exact, powers (W) are floats.

None stands for a value that the point does not determine.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from symgear.base.numbers import decimal_text
from symgear.notation.latex import aligned, latex_number, math_text


@dataclass(frozen=True)
class GearPoint:
    """A set or mesh. Its powers are those that enter at shaft a."""

    torques: Mapping[str, Fraction | None]
    """What each of its shafts a, b and carrier puts into it."""
    w: int | None
    rolling_power: float | None
    coupling_power: float | None
    loss: float | None
    summing_shaft: str | None
    """The shaft whose torque is as large as the other two together."""


@dataclass(frozen=True)
class CouplingPoint:
    """A clutch, brake, freewheel or drag."""

    closed: bool
    slip: Fraction | None
    """n_a - n_b."""
    torque: Fraction | None
    """Passed from a to b."""
    loss: float | None


@dataclass(frozen=True)
class Circulation:
    power: float
    loop: tuple[str, ...]
    """Shafts and elements in the order in which the power passes them."""


@dataclass(frozen=True)
class VariatorPoint:
    power: float
    """What the first machine takes from the gears; negative if it drives them."""
    loss: float


@dataclass(frozen=True)
class OperatingPoint:
    state: str
    speeds: Mapping[str, Fraction | None]
    torques: Mapping[str, Fraction | None]
    powers: Mapping[str, float | None]
    efficiency: Fraction | None
    loss: float | None
    sets: Mapping[str, GearPoint]
    meshes: Mapping[str, GearPoint]
    shift_elements: Mapping[str, CouplingPoint]
    drags: Mapping[str, CouplingPoint]
    planets: Mapping[str, tuple[Fraction | None, Fraction | None]]
    """Each planet's speed: absolute, and relative to its carrier."""
    circulating: tuple[Circulation, ...]
    variator: VariatorPoint | None
    """Set where the machines' powers were made to balance."""
    equilibria: int
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        def row(values: Mapping[str, Fraction | None]) -> str:
            return ", ".join(f"{k} = {'?' if v is None else decimal_text(v)}" for k, v in values.items())

        lines = [f"speeds: {row(self.speeds)}", f"torques: {row(self.torques)}"]
        return "\n".join([*lines, row({"efficiency": self.efficiency}), *self.notes])

    def _repr_latex_(self) -> str:
        rows = [
            rf"{letter}_{{{math_text(shaft)}}} &= {latex_number(value)}\ \text{{{unit}}}"
            for letter, values, unit in (("n", self.speeds, "rpm"), ("T", self.torques, "N m"))
            for shaft, value in values.items()
            if value is not None
        ]
        if self.efficiency is not None:
            rows.append(rf"\eta &= {latex_number(self.efficiency)}")
        return aligned(rows)
