"""A second method, for the tests alone: floats, three torques for each gear, and every sign pattern tried.

It shares no code with symgear. Where the engine transposes one matrix, this balances each element's torques
and its rolling powers, as Stangl (2007) does in chapter 5.
"""

from dataclasses import dataclass, field
from itertools import product

import numpy as np

TINY = 1e-9


@dataclass
class Machine:
    """gears: name -> (a, b, carrier, i0, eta_ab, eta_ba). links: name -> (a, b)."""

    ports: list
    gears: dict = field(default_factory=dict)
    links: dict = field(default_factory=dict)

    @property
    def shafts(self):
        named = [*self.ports, *(s for gear in self.gears.values() for s in gear[:3])]
        return list(dict.fromkeys(["housing", *named, *(s for link in self.links.values() for s in link)]))

    def constraints(self):
        terms = [{"housing": 1}, *({a: 1, b: -1} for a, b in self.links.values())]
        terms += [{a: 1, b: -i0, c: i0 - 1} for a, b, c, i0, *_ in self.gears.values()]
        return np.array([[term.get(shaft, 0) for shaft in self.shafts] for term in terms], dtype=float)

    def motions(self):
        """A basis of the possible speeds: shaft -> vector."""
        _, singular, basis = np.linalg.svd(self.constraints())
        return dict(zip(self.shafts, basis[(singular > TINY).sum() :].T, strict=True))

    @property
    def redundant(self):
        return np.linalg.matrix_rank(self.constraints(), TINY) < len(self.constraints())

    def kind(self):
        motion = self.motions()

        def rank(shafts):
            return (
                np.linalg.matrix_rank(np.array([motion[s] for s in shafts]), TINY)
                if len(motion["housing"])
                else 0
            )

        source, sink, *others = self.ports
        if rank([source]) == 0:
            return "locked"
        if rank([sink]) == 0:
            return "output_held"
        if rank([source, sink]) == 1:
            return "drive"
        return "differential" if rank(self.ports) == rank([source, *others]) else "neutral"

    def speeds(self, given):
        """Idling shafts get an arbitrary speed."""
        motion = self.motions()
        weights = np.linalg.lstsq(
            np.array([motion[s] for s in given]), np.array([*given.values()], float), None
        )[0]
        return {shaft: float(vector @ weights) for shaft, vector in motion.items()}

    def equilibria(self, speeds, torques, drags=()):
        """Each is a dict: port -> torque, (gear, shaft) -> torque, (link,) -> torque, ("w", gear) -> w.

        `drags` holds (a, b, constant, viscous).
        """
        scale = max(map(abs, speeds.values()))
        rolls = {name: speeds[a] - speeds[c] for name, (a, _, c, *_) in self.gears.items()}
        options = [(1, -1) if abs(roll) > TINY * scale else (0,) for roll in rolls.values()]
        found = []
        for pattern in product(*options):
            result = self.balance(speeds, torques, drags, dict(zip(self.gears, pattern, strict=True)))
            if result is None:
                continue
            size = max(map(abs, result.values()))
            loads = {name: result[name, gear[0]] for name, gear in self.gears.items()}
            signs = {n: int(np.sign(loads[n] * rolls[n])) * (abs(loads[n]) > TINY * size) for n in loads}
            if all(w == 0 or w == (signs[name] or 1) for name, w in zip(self.gears, pattern, strict=True)):
                found.append(
                    result | {("w", n): signs[n] * abs(w) for n, w in zip(self.gears, pattern, strict=True)}
                )
        return found

    def balance(self, speeds, torques, drags, pattern):
        equations = [({port: 1}, torque) for port, torque in torques.items()]
        at_shaft = {shaft: {shaft: -1} if shaft in (*self.ports, "housing") else {} for shaft in self.shafts}
        for name, (a, b, c, i0, eta_ab, eta_ba) in self.gears.items():
            equations.append(({(name, a): 1, (name, b): 1, (name, c): 1}, 0))
            # Rolling power in, times the efficiency, is rolling power out; n_a - n_c = i0 (n_b - n_c).
            into_a, into_b = {1: (eta_ab, 1), -1: (1, eta_ba), 0: (1, 1)}[pattern[name]]
            equations.append(({(name, a): into_a * i0, (name, b): into_b}, 0))
            for shaft in (a, b, c):
                at_shaft[shaft][name, shaft] = 1
        for name, (a, b) in self.links.items():
            at_shaft[a][name,], at_shaft[b][name,] = 1, -1
        braking = dict.fromkeys(self.shafts, 0.0)
        for a, b, constant, viscous in drags:
            slip = speeds[a] - speeds[b]
            torque = constant * np.sign(round(slip, 7)) + viscous * slip
            braking[a] += torque
            braking[b] -= torque
        equations += [(terms, -braking[shaft]) for shaft, terms in at_shaft.items()]
        unknowns = list(dict.fromkeys(key for terms, _ in equations for key in terms))
        matrix = np.array([[terms.get(key, 0) for key in unknowns] for terms, _ in equations], dtype=float)
        sides = np.array([side for _, side in equations], dtype=float)
        values = np.linalg.lstsq(matrix, sides, None)[0]
        if abs(matrix @ values - sides).max() > 1e-8 * max(abs(sides).max(), TINY):
            return None
        return dict(zip(unknowns, map(float, values), strict=True))

    def best(self, speeds, torques, drags=()):
        """The equilibrium that loses least, or None."""
        found = self.equilibria(speeds, torques, drags)
        return min(found, key=lambda result: sum(result[p] * speeds[p] for p in self.ports), default=None)

    def drive(self, backwards=False):
        """(efficiency, torques) with a unit torque driving, or (None, None) if no power gets through."""
        source, sink, *others = self.ports
        speeds = self.speeds({source: 1})
        driver, loaded = (sink, source) if backwards else (source, sink)
        result = self.best(speeds, {driver: np.sign(speeds[driver]), **dict.fromkeys(others, 0)})
        efficiency = result and -result[loaded] * speeds[loaded] / abs(speeds[driver])
        return (efficiency, result) if efficiency and efficiency > 0 else (None, None)
