"""Solves one operating point for one set of numbers, finding out which freewheels lock."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from symgear.analyses.operating.givens import speed_givens, torque_givens
from symgear.analyses.operating.power_flow import PowerFlow
from symgear.analyses.operating.result import OperatingPoint
from symgear.base.errors import FreewheelError, NoEquilibriumError, SymgearError
from symgear.base.names import listing, quoted
from symgear.base.subsets import subsets
from symgear.derivation.drags import Frictions
from symgear.derivation.flow import Demand, Flow, find_flow
from symgear.derivation.motion import Motion, Speeds
from symgear.derivation.numbers import Numbers
from symgear.derivation.structure import named
from symgear.equations import System, Train
from symgear.model.symbols import Point


@dataclass(frozen=True)
class Problem:
    train: Train
    state: str
    speeds: Mapping[str, Fraction]
    torques: Mapping[str, Fraction]

    def solve(self, point: Point, more_drags: Frictions) -> OperatingPoint:
        numbers = Numbers.at(self.train, point)
        numbers = replace(numbers, drags={**numbers.drags, **more_drags})
        engaged, names = self.train.gearbox.states[self.state], list(self.train.gearbox.freewheels)
        failures: dict[str, tuple[str, ...]] = {}
        for locked in subsets(names):
            try:
                return self._attempt(self.train.system((*engaged, *locked)), point, numbers)
            except SymgearError as error:
                if not names:
                    raise
                failures.setdefault(str(error), locked)
        cases = [
            f"With {listing(locked) or 'no freewheel'} locked, {failure}"
            for failure, locked in failures.items()
        ]
        raise FreewheelError("\n  ".join(["no state of the freewheels fits this point.", *cases[:4]]))

    def _attempt(self, system: System, point: Point, numbers: Numbers) -> OperatingPoint:
        motion = Motion(system, numbers.ratios)
        speeds = speed_givens(motion, self.speeds)
        speeds.require_enough()
        nominal = Speeds(motion, speeds.used)
        if not numbers.slips:
            speeds.compare({shaft: nominal.of(shaft) for shaft in speeds.surplus}, motion)
        torques = torque_givens(motion, self.torques, nominal)
        variator = self.train.machine_efficiencies(point) if torques.lacking else {}
        if variator:
            torques = torque_givens(motion, self.torques, nominal, tuple(variator))
            if torques.lacking and torques.surplus and (still := [m for m in variator if nominal.of(m) == 0]):
                raise NoEquilibriumError(
                    f"{listing(still)} stands still, so the variator can pass no power and this load has no "
                    "equilibrium. Give one more torque, as with a battery."
                )
        torques.require_enough()
        demand = Demand(speeds.used, torques.used, numbers.drags, variator)
        flow = find_flow(motion, numbers, demand)
        if flow is None:
            raise NoEquilibriumError(
                "there is no equilibrium at this point: the gearbox is self-locking against this load, or a "
                "shaft would accelerate. Reverse a speed or a torque, or give the torque on another port."
            )
        _check_freewheels(system, flow)
        notes = speeds.compare({shaft: flow.speeds.of(shaft) for shaft in speeds.surplus}, motion)
        notes += torques.compare(flow.torques, motion)
        if variator:
            notes.append(
                "The machines' powers balance through the variator. One more torque stands for a battery."
            )
        result = PowerFlow(system, point, numbers, demand, flow).operating_point(self.state)
        return replace(result, notes=(*notes, *_remarks(motion, result)))


def _check_freewheels(system: System, flow: Flow) -> None:
    for link in system.train.freewheels:
        if link not in system.links and (flow.speeds.of(link.a, link.b) or 0) > 0:
            raise SymgearError(f"{quoted(link.a)} would overtake {quoted(link.b)}, which {link} prevents.")
        if link in system.links and link not in flow.uncertain and flow.loads[link] < 0:
            raise SymgearError(f"{link} cannot carry torque in this direction; it overruns.")


def _remarks(motion: Motion, result: OperatingPoint) -> list[str]:
    remarks = []
    gearbox = motion.system.train.gearbox
    if gearbox.variator and {*gearbox.variator.machines} & {gearbox.input, gearbox.output}:
        remarks.append(
            "A machine sits on the input or output, so the variator is left out; split includes it."
        )
    if result.equilibria > 1:
        remarks.append(
            f"There are several equilibria ({result.equilibria}); this is the one that loses least."
        )
    if idle := [shaft for shaft, speed in result.speeds.items() if speed is None]:
        remarks.append(f"Idling at an undetermined speed: {listing(idle)}.")
    if motion.indeterminate:
        remarks.append(f"Statics cannot split the torque among {named(motion.indeterminate)}.")
    if None in result.torques.values():
        remarks.append("The losses depend on how the load is shared or on an idling speed.")
    return remarks
