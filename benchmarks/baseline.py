"""The usual way: the same equations, `solve`, then `simplify`. Prints the seconds that this takes.

It derives what `symgear derive` prints: each state's ratio, torque ratio and efficiency both ways. Imports
and setting up the equations are not timed. The power directions come from the lossless torques, which is
less work than symgear does.
"""

import sys
import time

from sympy import Expr, Symbol, sign, simplify, solve
from trains import by_name

import symgear


def _solved(equations: list[Expr], unknowns: list[Symbol]) -> dict[Symbol, Expr]:
    (solution,) = solve(equations, unknowns, dict=True)
    return dict(solution)


def main(name: str, job: str) -> None:
    derivation = symgear.derive(by_name(name))
    gearbox, symbols = derivation.gearbox, derivation.gearbox.symbols
    systems = [state.equations for state in derivation.values()]
    given = [
        ([e.formula for e in s.speed_equations()], [e.formula for e in s.torque_equations()]) for s in systems
    ]
    n_in, t_in = symbols.speed[gearbox.input], symbols.torque[gearbox.input]
    numbers = {s: value for s, value in derivation.parameters.items() if value is not None} | {
        n_in: 1,
        t_in: 1,
    }
    start = time.perf_counter()
    for system, (speed_equations, torque_equations) in zip(systems, given, strict=True):
        speeds = _solved(speed_equations, [symbols.speed[s] for s in gearbox.shafts if s != gearbox.input])
        speeds |= {n_in: n_in, symbols.speed["housing"]: 0 * n_in}
        ratio = simplify(n_in / speeds[symbols.speed[gearbox.output]])
        loads = [element.load for element in system.elements]
        torques = _solved(
            torque_equations, [*loads, symbols.torque[gearbox.output], symbols.torque["housing"]]
        )
        mu = simplify(torques[symbols.torque[gearbox.output]] / t_in)
        efficiency = simplify(-mu / ratio)
        lossless = numbers | {relation.w: 0 for relation in system.train.relations}
        w = {
            r.w: sign(
                (torques[r.load] * (speeds[symbols.speed[r.a]] - speeds[symbols.speed[r.c]])).subs(lossless)
            )
            for r in system.train.relations
        }
        efficiency.subs(w).subs(numbers)
        (1 / efficiency).subs({symbol: -way for symbol, way in w.items()}).subs(numbers)
        if job == "all":
            for formula in (*speeds.values(), *torques.values()):
                simplify(formula)
    print(time.perf_counter() - start)


if __name__ == "__main__":
    main(*sys.argv[1:])
