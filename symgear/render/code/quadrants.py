"""With one speed, one torque and no calibration, every result is a constant for each direction of power."""

from collections.abc import Callable, Mapping
from fractions import Fraction

from sympy import Expr, Gt, Lt

from symgear.derivation.flow import Demand, Flow, find_flow
from symgear.derivation.numbers import ONE, ZERO
from symgear.render.code.block import Block
from symgear.render.code.parameters import rational
from symgear.render.code.plan import BLEND, Status
from symgear.render.code.task import Task, Wanted

_MEANING = "+1 where power goes in at this shaft, -1 where it comes out"


def is_proportional(task: Task) -> bool:
    entries = (entry for r in task.workings.train.relations for entry in (r.i0, *r.etas))
    return (
        len(task.speeds) == 1
        and sum(torque != 0 for torque in task.torques.values()) == 1
        and not (task.drags or task.slipping or task.machines)
        and all(task.parameters.resolve(entry).is_Rational for entry in entries)
    )


class Quadrants:
    """The engine solves the point for each sign of the power, so nothing is searched at run time."""

    def __init__(self, task: Task, block: Block) -> None:
        self._task, self._block = task, block
        ((self._shaft, self._speed),) = task.speeds.items()
        ((self._port, self._torque),) = ((p, torque) for p, torque in task.torques.items() if torque != 0)
        torques = dict.fromkeys(task.torques, ZERO) | {self._port: ONE}
        numbers = task.workings.context.numbers[0]
        flows = {
            way: find_flow(task.motion, numbers, Demand({self._shaft: Fraction(way)}, torques))
            for way in (1, -1, 0)
        }
        self.flows = {way: flow for way, flow in flows.items() if flow}
        self.direction = block.let(
            "direction",
            block.sign(self._speed) * block.sign(self._torque),
            _MEANING if self._shaft == self._port else "",
        )
        for way, test in ((1, Gt), (-1, Lt)):
            if way not in self.flows:
                block.reject(test(self.direction, 0), Status.SELF_LOCKED)

    def constants(self, read: Callable[[Flow], Mapping[str, Fraction]]) -> dict[str, Expr]:
        """What `read` finds at a torque of 1, for the direction at hand."""
        options = {
            way: {name: rational(value) for name, value in read(flow).items()}
            for way, flow in self.flows.items()
        }
        chosen = self._block.by_sign(self.direction, options)
        if not self._task.blend:
            return chosen
        weight = self._block.let("weight", BLEND(self._torque * self._speed))
        return {name: ideal + weight * (chosen[name] - ideal) for name, ideal in options[0].items()}

    def solve(self, wanted: Wanted) -> dict[str, Expr]:
        def shares(flow: Flow) -> dict[str, Fraction]:
            return {
                f"share_{name}": sum(
                    (
                        way * (flow.torques[t] if isinstance(t, str) else flow.loads[t])
                        for t, way in form.items()
                    ),
                    ZERO,
                )
                for name, form in wanted.torques.items()
            }

        constants = self.constants(shares).values()
        return {name: share * self._torque for name, share in zip(wanted.torques, constants, strict=True)}
