"""The parts of a gearbox. Field names are the keys of the gearbox file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

HOUSING = "housing"
DEFAULT_STATE = "default"

Value = int | float | Fraction | str
"""A number, a name, or arithmetic on both."""
Efficiency = Value | tuple[Value, Value]
"""One value, or a pair for rolling power from a to b and from b to a."""


@dataclass(frozen=True, kw_only=True)
class PlanetarySet:
    """Sun, ring and carrier, given by teeth. With kind="double" the planets mesh in pairs."""

    sun: str
    ring: str
    carrier: str
    z_sun: Value
    z_ring: Value
    z_planet: Value | None = None
    planets: int | None = None
    kind: str = "simple"
    eta: Efficiency | None = None
    module: Value | None = None

    @property
    def shafts(self) -> tuple[str, str]:
        return self.sun, self.ring


@dataclass(frozen=True, kw_only=True)
class RatioSet:
    """Two shafts with the basic ratio i0 between them, seen from the carrier."""

    shafts: tuple[str, str]
    i0: Value
    carrier: str = HOUSING
    eta: Efficiency | None = None


@dataclass(frozen=True, kw_only=True)
class Gear:
    """A wheel on a shaft, with z teeth or, as a friction wheel or pulley, the diameter d."""

    shaft: str
    z: Value | None = None
    d: Value | None = None
    internal: bool | None = None


@dataclass(frozen=True, kw_only=True)
class Planet:
    """Says that a shaft's axis rides on a carrier."""

    carrier: str
    count: int | None = None


@dataclass(frozen=True, kw_only=True)
class Mesh:
    """Two gears in contact. The carrier follows from the planets unless it is given."""

    gears: tuple[str, str]
    eta: Efficiency | None = None
    same_direction: bool | None = None
    carrier: str | None = None
    slip: Value | None = None
    module: Value | None = None


@dataclass(frozen=True, kw_only=True)
class Drag:
    """A torque against the relative speed of two shafts: constant (N·m), viscous (N·m per rpm) or both."""

    shafts: tuple[str, str]
    torque: Value | None = None
    viscous: Value | None = None


@dataclass(frozen=True, kw_only=True)
class Variator:
    """Two machines that pass power to each other outside the gears."""

    machines: tuple[str, str]
    eta: Efficiency | None = None


@dataclass(frozen=True, kw_only=True)
class Description:
    """A gearbox as it was written down, not yet validated."""

    name: str = "Gearbox"
    input: str
    output: str
    ports: Sequence[str] = ()
    hold: Sequence[str] = ()
    parameters: Mapping[str, Value] = field(default_factory=dict)
    sets: Mapping[str, PlanetarySet | RatioSet] = field(default_factory=dict)
    planets: Mapping[str, Planet] = field(default_factory=dict)
    gears: Mapping[str, Gear] = field(default_factory=dict)
    meshes: Mapping[str, Mesh] = field(default_factory=dict)
    clutches: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    brakes: Mapping[str, str] = field(default_factory=dict)
    freewheels: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    drags: Mapping[str, Drag] = field(default_factory=dict)
    variator: Variator | None = None
    states: Mapping[str, Sequence[str]] = field(default_factory=dict)

    @property
    def all_ports(self) -> tuple[str, ...]:
        """Every shaft that takes torque from outside: input, output, further ports, machines."""
        machines = self.variator.machines if self.variator else ()
        return tuple(dict.fromkeys((self.input, self.output, *self.ports, *machines)))
