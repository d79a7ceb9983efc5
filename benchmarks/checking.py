"""A derivation of fifty lines against `derive` on the same gearbox."""

import tempfile
from itertools import cycle, islice
from pathlib import Path

from measure import SYMGEAR, fastest, report
from sympy import Eq, Symbol

import symgear
from symgear.base.numbers import decimal_text
from symgear.notation.latex import as_latex

LINES = 50
CASES = {"wolfrom": "default", "zf-8hp70": "3", "ford-10r80": "4", "prius": "default"}


def derivation(gearbox: str, state_name: str) -> str:
    """Results with and without their directions, values, then every speed and torque, as LaTeX."""
    state = symgear.derive(gearbox, teeth=True)[state_name]
    results = state.main_results()
    tables = (state.speeds, state.torques, state.shift_torques, *state.gear_torques.values())
    details = [quantity for table in tables for quantity in table.values() if quantity]
    equations = [e.formula for e in (*state.equations.speed_equations(), *state.equations.torque_equations())]
    for resolved, quantities in ((True, results), (False, results + details), (True, details)):
        equations += [Eq(Symbol(q.name), q.expanded(resolved), evaluate=False) for q in quantities]
    values = [f"{q.name} = {decimal_text(q.exact, 4)}" for q in results if q.exact is not None]
    lines = dict.fromkeys([*values, *map(as_latex, equations)])
    return "\n".join(f"${line}$" for line in islice(cycle(lines), LINES))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for gearbox, state in CASES.items():
            path = Path(folder, f"{gearbox}.md")
            path.write_text(derivation(gearbox, state), encoding="utf-8")
            derive, check = fastest(
                [*SYMGEAR, "derive", gearbox], [*SYMGEAR, "check", gearbox, str(path), "--state", state]
            )
            ratio = check.seconds / derive.seconds
            report(f"check {LINES} lines, {gearbox}", f"{ratio:.2f} × derive", "at most 2 ×", ratio <= 2)


if __name__ == "__main__":
    main()
