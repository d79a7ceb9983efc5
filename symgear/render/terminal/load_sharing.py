"""What `load-sharing` prints."""

from symgear.analyses.assembly.load_sharing import LoadSharing
from symgear.base.names import quoted
from symgear.notation.text import as_text
from symgear.render.terminal.report import Report, number


def print_load_sharing(report: Report, sharing: LoadSharing) -> None:
    report.heading(f"{sharing.name}, group {quoted(sharing.group)}, {sharing.sun} sun")
    k_gamma, mean = sharing.k_gamma, sharing.mean_force
    report.line(" = ".join(dict.fromkeys([k_gamma.name, as_text(k_gamma.formula), number(k_gamma.value)])))
    if not mean.formula.is_number:
        report.line(f"mean force on a pin: {mean}")
    for note in sharing.notes:
        report.note(note)
    report.table(
        ["Planet", "Angle (deg)", "Force (N)", "Over the mean", ""],
        [
            [
                str(index),
                number(angle),
                number(force.value),
                number((force.value or 0) / (mean.value or 1), 4),
                "lifts off" * (index in sharing.lifted),
            ]
            for index, (angle, force) in enumerate(zip(sharing.angles, sharing.forces, strict=True), 1)
        ],
    )
    report.heading("Formulas" + ", while the same planets lift off" * bool(sharing.lifted))
    for force in sharing.forces:
        report.line(f"{force.name} = {as_text(force.formula)}")
    for symbol, term in dict.fromkeys(term for force in sharing.forces for term in force.where):
        report.line(f"{symbol} = {as_text(term)}")
    report.heading("Symbols (N, N/um, um, Nm, mm)")
    report.line(", ".join(f"{symbol} = {number(value)}" for symbol, value in sharing.symbols.items()))
