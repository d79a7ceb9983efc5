"""Torques with the power directions decided at run time, by the rule of derivation/flow.py.

Each lossy gear brings one variable, its η^w. Where the sign of a gear's load is the same whatever the gears
that are still open do, its direction is read off. Any others are tried both ways, and of the patterns that
agree with their own torques, the one that loses least counts.
"""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any

from sympy import Add, Dummy, Eq, Expr, Gt, Le, Lt, Or, S, Symbol

from symgear.base import limits
from symgear.derivation.closed_forms import Torque
from symgear.derivation.motion import Speeds, transposed
from symgear.derivation.numbers import ONE, ZERO
from symgear.equations import Friction, Relation, rows
from symgear.model.parts import HOUSING
from symgear.render.code.block import Block
from symgear.render.code.decisions import Decisions, Loss
from symgear.render.code.plan import BLEND, DIRECTED, GUESS, MAGNITUDE, ROUNDING, Let, Status, Update
from symgear.render.code.quadrants import Quadrants, is_proportional
from symgear.render.code.task import Task, Wanted
from symgear.render.code.terms import Form, Kinematics, Terms, form_of
from symgear.solver.elimination import Elimination
from symgear.solver.factored import Factor, Product, TooLargeError

_SLIP_ROUNDS = 3
_SOME_SPEEDS = (Fraction(1_000_003), Fraction(314_159))


def solve(task: Task, block: Block, wanted: Wanted) -> dict[str, Expr]:
    """Adds the statements that the wanted speeds and torques need, and returns them by name."""
    if not wanted.speeds and is_proportional(task):
        return Quadrants(task, block).solve(wanted)
    if len(task.workings.train.relations) > limits.CODE_RELATIONS:
        raise TooLargeError
    return _with_slip(task, block, wanted) if task.slipping else _Balance(task, block, {}).solve(wanted)


def _with_slip(task: Task, block: Block, wanted: Wanted) -> dict[str, Expr]:
    lags = {relation: block.variable(f"lag_{relation.name}", S.One) for relation in task.slipping}
    results = {name: block.variable(f"last_{name}") for name in (*wanted.speeds, *wanted.torques)}
    change = block.variable("change")
    extended = Wanted(
        {**wanted.speeds, **{f"rolling_{lag}": (r.a, r.c) for r, lag in lags.items()}},
        {**wanted.torques, **{f"load_{lag}": {r: 1} for r, lag in lags.items()}},
    )
    with block.loop("attempt", _SLIP_ROUNDS, "Slip follows the power directions, which follow the speeds."):
        found = _Balance(task, block, lags).solve(extended)
        following = {}
        for relation, lag in lags.items():
            way = block.sign(found[f"rolling_{lag}"]) * block.sign(found[f"load_{lag}"])
            grip = 1 - task.parameters.resolve(relation.slip)
            following[lag] = block.let(f"next_{lag}", DIRECTED(way, 1 / grip, grip))
        values = {symbol: found[name] for name, symbol in results.items()}
        values[change] = Add(*(MAGNITUDE(new - lag) for lag, new in following.items()))
        block.body.append(Update(None, values | following))
    block.reject(Gt(change, 0), Status.SELF_LOCKED, "The directions keep changing.")
    return dict(results)


class _Balance:
    def __init__(self, task: Task, block: Block, lags: Mapping[Relation, Symbol]) -> None:
        self._task, self._block, self._motion = task, block, task.motion
        self._terms = Terms(task, block)
        self._kinematics = Kinematics(self._terms, lags)
        self._answering = [port for port in self._motion.system.ports if port not in task.torques]
        self._losses = self._find_losses()
        self._known: dict[Torque, Expr] = {drag: self._drag(drag) for drag in task.drags}
        self._known.update(task.torques.items())
        self._solution = self._solve(self._losses)
        self._loads = {loss: form for loss in self._losses if (form := self._form({loss.load: 1}))}

    def _find_losses(self) -> list[Loss]:
        task, losses = self._task, []
        for r in self._motion.independent:
            if isinstance(r, Relation) and task.follows_ports(r.a, r.c):
                losses.append(self._loss(r.name, str(r), r, self._kinematics.form(r.a, r.c), r.etas))
        if task.machines:
            # As in a gear, w = +1 where the power enters at the first machine.
            turning = self._kinematics.form(task.machines[0], HOUSING)
            etas = task.workings.train.symbols.efficiencies(("variator",))
            rolling = {speed: -share for speed, share in turning.items()}
            losses.append(self._loss("variator", "the variator", task.machines[0], rolling, etas))
        return [loss for loss in losses if loss.rolling and loss.etas != (1, 1)]

    def _loss(self, name: str, label: str, load: Torque, rolling: Form, etas: tuple[Expr, Expr]) -> Loss:
        resolve = self._task.parameters.resolve
        return Loss(name, label, load, rolling, (resolve(etas[0]), resolve(etas[1])), Dummy(name))

    def _solve(self, losses: list[Loss]) -> Elimination[Torque, Product]:
        terms, motion, task = self._terms, self._motion, self._task
        effects = {loss.load: terms.variable(loss.variable, loss.bounds) for loss in losses}
        ratios = {r: terms.basic_ratio(r) * effects.get(r, terms.one) for r in motion.ratios}
        formulas, numbers = self._rows(ratios, terms.one), self._rows(motion.ratios, ONE)
        if task.machines:
            formulas.append({m: self._speed_product(m) * effects.get(m, terms.one) for m in task.machines})
            speeds = Speeds(motion, dict(zip(task.speeds, _SOME_SPEEDS, strict=True)))
            numbers.append({machine: speeds.of(machine) or ZERO for machine in task.machines})
        return terms.solution(formulas, numbers, [*motion.independent, *self._answering])

    def _rows(self, ratios: dict[Relation, Any], one: Any) -> list[dict[Torque, Any]]:
        elements = self._motion.independent
        columns: dict[Torque, Any] = dict(zip(elements, rows(elements, ratios, one), strict=True))
        columns |= {drag: {drag.a: one, drag.b: -one} for drag in self._task.drags}
        columns |= {port: {port: -one} for port in self._motion.system.ports}
        return [row for shaft, row in transposed(columns).items() if shaft != HOUSING]

    def _speed_product(self, shaft: str) -> Product:
        shares = self._kinematics.form(shaft, HOUSING).items()
        return sum(
            (share * self._terms.product(speed) for speed, share in shares), self._terms.one.ring.number(0)
        )

    def _form(self, torques: Mapping[Torque, int]) -> Form:
        number = self._terms.one.ring.number
        return form_of(
            self._solution.combination({t: number(way) for t, way in torques.items()}), self._known
        )

    @cached_property
    def _torque_level(self) -> Expr:
        """The torque that turns a speed into a power for blending."""
        drags = (self._task.parameters.resolve(drag.torque) for drag in self._task.drags)
        known = (MAGNITUDE(torque) for torque in self._task.torques.values() if torque != 0)
        return self._block.let("torque_level", Add(*known, *drags))

    def _drag(self, drag: Friction) -> Expr:
        constant, viscous = map(self._task.parameters.resolve, (drag.torque, drag.viscous))
        form = self._kinematics.form(drag.a, drag.b)
        speed = self._terms.linear(form)
        way = self._terms.sign(form) * (BLEND(self._torque_level * speed) if self._task.blend else 1)
        # Always a name of its own: two equal drags must stay two terms of a form.
        name = self._block.symbol(f"drag_{drag.name}")
        self._block.body.append(Let(name, constant * way + viscous * speed))
        return name

    def solve(self, wanted: Wanted) -> dict[str, Expr]:
        block, terms = self._block, self._terms
        self._require_regular()
        speeds = {name: self._kinematics.speed(*pair) for name, pair in wanted.speeds.items()}
        forms = {name: self._form(torques) for name, torques in wanted.torques.items()}
        terms.values |= {loss.variable: S.One for loss in self._losses if loss not in self._loads}
        decisions = Decisions(terms, self._loads)
        for loss in decisions.plain:
            self._direct(loss, self._rolling(loss), terms.sign(self._loads[loss]))
        best = (
            self._search(decisions, {n: f for n, f in forms.items() if self._varies(f)})
            if decisions.guessed
            else {}
        )
        return speeds | {
            name: best[name] if name in best else block.recall(terms.linear(f)) for name, f in forms.items()
        }

    def _search(self, decisions: Decisions, forms: Mapping[str, Form]) -> Mapping[str, Expr]:
        block, terms, task = self._block, self._terms, self._task
        rolling = {loss: self._rolling(loss) for loss in decisions.searched}
        answering = [
            port for port in self._answering if port not in task.machines and task.follows_ports(port)
        ]
        speeds = {
            port: block.let(f"speed_{port}", self._kinematics.speed(port, HOUSING)) for port in answering
        }
        found, least = block.variable("found"), block.variable("least_power")
        best = {name: block.variable(f"best_{name}") for name in forms}
        comment = "Try the open signs both ways, and keep the consistent pattern that loses least."
        with block.loop("pattern", 2 ** len(decisions.guessed), comment, searching=True) as pattern:
            ways = {
                each: block.let(f"assumed_{bit + 1}", GUESS(pattern, bit))
                for bit, each in enumerate(decisions.guessed)
            }
            terms.guesses = {each: way for each, way in ways.items() if isinstance(each, Factor)}
            for loss in decisions.searched:
                self._direct(loss, rolling[loss], ways.get(loss) or terms.sign(self._loads[loss]))
            for each, way in sorted(ways.items(), key=lambda pair: isinstance(pair[0], Loss)):
                self._require_agreement(each, way)
            torques = {
                port: block.let(f"trial_{port}", terms.linear(self._form({port: 1}))) for port in speeds
            }
            power = block.let("power", Add(*(torques[port] * speed for port, speed in speeds.items())))
            values = {best[name]: block.recall(terms.linear(form)) for name, form in forms.items()}
            block.body.append(
                Update(Or(Eq(found, 0), Lt(power, least)), {found: S.One, least: power, **values})
            )
        block.reject(Eq(found, 0), Status.SELF_LOCKED)
        return best

    def _varies(self, form: Form) -> bool:
        open_variables = {loss.variable for loss in self._losses} - self._terms.values.keys()
        factors = (factor for product in form.values() for factor in product.powers)
        return any(not open_variables.isdisjoint(self._terms.symbols(factor)) for factor in factors)

    def _require_regular(self) -> None:
        """Losses can hide that the gearbox itself is singular, as a Wolfrom with equal halves is."""
        ideal = self._solve([])
        for unknown in ideal.steps:
            for share in form_of(ideal.value(unknown), self._known).values():
                self._terms.require_no_pole(share)

    def _rolling(self, loss: Loss) -> tuple[Expr, Expr]:
        """The sign of the rolling speed, and how much of the loss is blended in."""
        block, terms = self._block, self._terms
        way = block.let(f"rolling_{loss.name}", terms.sign(loss.rolling))
        if not self._task.blend:
            return way, S.One
        return way, block.let(f"weight_{loss.name}", BLEND(self._torque_level * terms.linear(loss.rolling)))

    def _direct(self, loss: Loss, rolling: tuple[Expr, Expr], load_sign: Expr) -> None:
        block, (way, weight) = self._block, rolling
        directed = DIRECTED(block.let(f"w_{loss.name}", way * load_sign), loss.etas[0], 1 / loss.etas[1])
        effect = block.let(f"eta_w_{loss.name}", directed, f"eta^w of {loss.label}")
        self._terms.values[loss.variable] = block.let(f"blended_{loss.name}", 1 + weight * (effect - 1))

    def _require_agreement(self, guessed: Loss | Factor, way: Expr) -> None:
        if isinstance(guessed, Factor):
            self._block.reject(Le(way * self._terms.value(guessed), 0), None)
            return
        form = self._loads[guessed]
        load = self._block.let(f"load_{guessed.name}", self._terms.linear(form))
        slack = ROUNDING * self._terms.size(form) if len(form) > 1 else S.Zero
        self._block.reject(Lt(way * load, -slack), None)
