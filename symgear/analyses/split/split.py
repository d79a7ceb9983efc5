"""The power split of each state: formulas, mechanical points, circulating power and sweeps."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from sympy import Rational, S

from symgear.analyses.operating.solve import solve
from symgear.analyses.split.formulas import SplitFormulas
from symgear.base.errors import FreewheelError, NoEquilibriumError, SymgearError
from symgear.base.names import Namer, listing, printable
from symgear.base.numbers import as_float
from symgear.base.subsets import subsets
from symgear.base.units import read_ratio, watts
from symgear.derivation.derive import derive
from symgear.derivation.numbers import ZERO
from symgear.derivation.quantity import Quantity, latex_of
from symgear.derivation.state import State
from symgear.derivation.workings import Workings
from symgear.files.reader import Source, as_gearbox
from symgear.model.gearbox import Gearbox
from symgear.model.parts import Value

Interval = tuple[Fraction | None, Fraction | None]
"""Of the overall ratio. None is no bound."""
_SWEEP_SPEED, _SWEEP_TORQUE = Fraction(1000), Fraction(100)


@dataclass(frozen=True)
class SplitPoint:
    """One ratio with the input driving. Speeds, torques and powers are per those of the input.

    The results with losses are None where there is no equilibrium.
    """

    ratio: float
    speeds: tuple[float, ...]
    ideal_power: float
    """What the first machine takes from the gears without losses."""
    circulating: bool
    torques: tuple[float | None, ...] = (None, None)
    power: float | None = None
    efficiency: float | None = None


class Split:
    """One state as a power split. Its formulas are in `ratio`, the symbol for n_in/n_out."""

    def __init__(self, name: str, workings: Workings, machines: tuple[str, str]) -> None:
        self.name, self.machines = name, machines
        self.locked_freewheels = tuple(
            link.name for link in workings.system.links if link.kind == "freewheel"
        )
        self._workings, self._gearbox = workings, workings.train.gearbox
        formulas = SplitFormulas(workings, machines)
        self.ratio, self.kind = formulas.ratio, formulas.kind
        self.speeds = {machine: formulas.speed(machine) for machine in machines}
        self.torques = {machine: formulas.torque(machine) for machine in machines}
        self.variator_power = formulas.variator_power()
        self.mechanical_points = formulas.mechanical_points()
        self.peak = formulas.peak()
        self.efficiency = formulas.efficiency()

    @cached_property
    def circulating(self) -> tuple[Interval, ...] | None:
        """The ratios at which power circulates without losses. None if values are missing.

        There, one of the two parallel paths from input to output carries its power backwards.
        """
        known = [point.exact for point in self.mechanical_points.values() if point.exact is not None]
        if len(known) < len(self.mechanical_points):
            return None
        if self.kind == "series":
            return ()
        if self.kind == "input split":
            return ((None, known[0]),) if known[0] > 0 else ((known[0], None),)
        low, high = sorted([*known, ZERO][:2])
        return ((None, low), (high, None)) if low * high >= 0 else ((None, None),)

    def _ideal(self, quantity: Quantity, ratio: Fraction) -> float:
        symbols = self._gearbox.symbols
        at = {self.ratio: Rational(ratio), symbols.speed[self._gearbox.input]: S.One}
        value = symbols.value(quantity.expanded().xreplace(at))
        if value is None:
            raise SymgearError(
                "a sweep needs values for all basic ratios. Add them to the file, or use --set."
            )
        return float(value)

    def at(self, ratio: Value) -> SplitPoint:
        exact = read_ratio(ratio)
        point = SplitPoint(
            float(exact),
            tuple(self._ideal(speed, exact) for speed in self.speeds.values()),
            self._ideal(self.variator_power, exact),
            any(
                (low is None or low < exact) and (high is None or exact < high)
                for low, high in self.circulating or ()
            ),
        )
        source, sink, *others = self._workings.system.ports
        speeds = {source: _SWEEP_SPEED, sink: _SWEEP_SPEED / exact}
        torques = {source: _SWEEP_TORQUE} | {port: ZERO for port in others if port not in self.machines}
        try:
            real = solve(self._gearbox, state=self.name, speeds=speeds, torques=torques)
        except (NoEquilibriumError, FreewheelError):
            return point
        shares = [
            as_float(torque and torque / _SWEEP_TORQUE) for torque in map(real.torques.get, self.machines)
        ]
        power = real.variator.power / watts(_SWEEP_SPEED * _SWEEP_TORQUE) if real.variator else None
        return replace(point, torques=tuple(shares), power=power, efficiency=as_float(real.efficiency))

    def sweep(self, ratios: Iterable[Value] | None = None) -> list[SplitPoint]:
        """By default 61 ratios in equal steps of a factor, reaching well past the mechanical points."""
        if ratios is None:
            points = [point.value or 1.0 for point in self.mechanical_points.values()] or [1.0]
            margin = 1.25 if len(points) == 2 else 2.5
            sizes = sorted(map(abs, points))
            way = 1 if max(points) > 0 else -1
            ratios = ratio_steps(way * sizes[0] / margin, way * sizes[-1] * margin, 61)
        return [self.at(ratio) for ratio in ratios]

    def results(self) -> list[Quantity]:
        peak = [self.peak.ratio_formula, self.peak.power_formula] if self.peak else []
        machines = [*self.speeds.values(), *self.torques.values()]
        return [*machines, self.variator_power, *self.mechanical_points.values(), *peak, self.efficiency]

    def __repr__(self) -> str:
        return "\n  ".join([f"State {printable(self.name)}: {self.kind}", *map(repr, self.results())])

    def _repr_latex_(self) -> str:
        return latex_of(self.results())


def ratio_steps(first: float, last: float, count: int) -> list[float]:
    """Equal factors between ratios of one sign, and equal steps otherwise, leaving out zero."""
    shares = [step / max(count - 1, 1) for step in range(count)]
    ratios = (first * (last / first) ** s if first * last > 0 else first + (last - first) * s for s in shares)
    return [float(f"{ratio:.6g}") for ratio in ratios if abs(ratio) > 1e-12]


def split(
    gearbox: Source, *, teeth: bool = False, states: Iterable[str] | None = None
) -> Mapping[str, Split]:
    """The states in which the variator sets the ratio. Fixed gears are left out; `derive` has them."""
    loaded = as_gearbox(gearbox)
    if loaded.variator is None:
        raise SymgearError('this gearbox has no variator. Add [variator] with machines = ["a", "b"].')
    loaded, machines = with_machine_shafts(loaded, loaded.variator.machines)
    derivation = derive(loaded, teeth=teeth, states=states)
    modes = {name: _splitting_mode(state, machines) for name, state in derivation.items()}
    splits = {name: Split(name, mode, machines) for name, mode in modes.items() if mode is not None}
    if not splits:
        kinds = ", ".join(f"{printable(name)} is a {state.kind}" for name, state in derivation.items())
        raise SymgearError(
            f"the speeds of {listing(machines)} do not set those of the input and output in any state "
            f"({kinds}). A power split needs exactly two free speeds; check the states and the machines."
        )
    return splits


def is_split(mode: Workings, machines: Sequence[str]) -> bool:
    """Whether the machines' speeds set those of the input and output."""
    free = mode.structure.free_speeds
    return free == mode.system.ports[:2] and len(mode.motion.span(machines).labels) == len(free)


def _splitting_mode(state: State, machines: tuple[str, str]) -> Workings | None:
    """With as few freewheels locked as it takes."""
    train, context = state.workings.train, state.workings.context
    choices = subsets(list(train.gearbox.freewheels))
    modes = (Workings(context, train.system((*state.engaged, *locked))) for locked in choices)
    return next((mode for mode in modes if is_split(mode, machines)), None)


def with_machine_shafts(gearbox: Gearbox, machines: tuple[str, str]) -> tuple[Gearbox, tuple[str, str]]:
    """A machine on the input or output gets a shaft of its own, so that it has a torque of its own."""
    namer = Namer([*gearbox.shafts, *gearbox.clutches, *gearbox.brakes, *gearbox.freewheels])
    own = {shaft: namer.fresh(f"{shaft}_machine") for shaft in machines if shaft in gearbox.all_ports[:2]}
    if not own or gearbox.variator is None:
        return gearbox, machines
    machines = (own.get(machines[0], machines[0]), own.get(machines[1], machines[1]))
    changed = replace(
        gearbox,
        variator=replace(gearbox.variator, machines=machines),
        clutches={**gearbox.clutches, **{new: (new, shaft) for shaft, new in own.items()}},
        states={name: (*engaged, *own.values()) for name, engaged in gearbox.states.items()},
    )
    return changed, machines
