"""What `assemble` prints."""

from collections.abc import Iterable, Mapping
from itertools import groupby

from symgear.analyses.assembly.answer import Answer
from symgear.analyses.assembly.assemble import Assembly, GroupAssembly
from symgear.analyses.assembly.concentricity import CentreDistance
from symgear.analyses.assembly.phasing import Phasing
from symgear.analyses.assembly.positions import Spacing
from symgear.base.names import counted, listing, quoted
from symgear.model.gearbox import Gearbox
from symgear.notation.text import as_text
from symgear.render.terminal.derivation import print_symbols
from symgear.render.terminal.report import Report, number

_YES_NO = {True: "yes", False: "no", None: "?"}


def print_assembly(report: Report, gearbox: Gearbox, assembly: Assembly) -> None:
    report.heading(assembly.verdict)
    for problem in assembly.problems:
        report.line(problem, style="red")
    for text in assembly.unjudged:
        report.note(f"Not judged: {text}")
    for name, group in assembly.groups.items():
        _print_group(report, name, group)
    report.table(
        ["Mesh", "Common factor", "", "Hunting teeth"],
        [
            [name, as_text(mesh.common_factor.formula), number(mesh.common_factor.value), _YES_NO[mesh.hunts]]
            for name, mesh in assembly.hunting.items()
        ],
        left=2,
    )
    report.heading("Nesting")
    if assembly.nesting.nests:
        report.line("No shaft or shift element has to cross another.")
    else:
        report.line("These cannot all be made without a crossing:")
        for connection in assembly.nesting.connections:
            report.line(connection, indent=4)
    print_symbols(report, gearbox)


def _print_group(report: Report, name: str, group: GroupAssembly) -> None:
    count, alpha, *others = group.symbols
    planets = f"{count} = {counted(group.planets, 'planet')}" if group.planets else "no planet count"
    report.heading(f"Group {quoted(name)} on {quoted(group.carrier)}, {planets}")
    for note in group.notes:
        report.note(note)
    if group.outer_teeth is not None:
        chosen = f"{others[0]} = {group.symbols[others[0]]}"
        report.line(
            f"Outer planets that fit without profile shift: {_runs(group.outer_teeth)}; here {chosen}"
        )
    _print_concentricity(report, group.concentricity)
    if any(mesh.profile_shift for mesh in group.concentricity.values()):
        report.line(f"with the pressure angle {alpha} = {number(group.symbols[alpha])} rad", indent=4)
    if group.spacing:
        _print_spacing(report, group.spacing)
    if group.clearances or group.most_planets:
        report.line("Clearance")
    for gap in group.clearances:
        first, second = gap.gears
        between = f"{quoted(first)} to {'the next' if first == second else quoted(second)}"
        report.line(f"{between}: {gap.gap}", indent=4)
    if group.most_planets:
        report.line(f"most planets: {group.most_planets}", indent=4)
    if group.phasing and group.planets != 1:
        print_phasing(report, group.phasing)


def _print_concentricity(report: Report, meshes: Mapping[str, CentreDistance]) -> None:
    if meshes:
        report.line("Concentricity")
    for name, mesh in meshes.items():
        report.line(f"mesh {quoted(name)}: {mesh.distance}", indent=4)
        against = quoted(mesh.against or "")
        details = {
            f"mismatch against {against}": mesh.mismatch,
            "reach to spare": mesh.reach,
            f"its module over that of {against}": mesh.module_ratio,
            "sum of profile shifts": mesh.profile_shift,
        }
        for label, answer in details.items():
            if answer:
                report.line(f"{label}: {answer}", indent=6)
        if mesh.working_angle:
            report.line(f"working pressure angle: {number(mesh.working_angle.value)} deg", indent=6)


def _print_spacing(report: Report, spacing: Spacing) -> None:
    report.line("Spacing" + {True: ": fits", False: ": does not fit", None: ""}[spacing.fits])
    for condition in spacing.conditions:
        verdict = {True: "is whole", False: "is not whole", None: "must be whole"}[condition.holds]
        report.line(
            f"meshes {listing(condition.meshes)}: {condition.quotient} {verdict} for equal spacing", indent=4
        )
    if spacing.positions.value == 0:
        report.line("a planet goes into mesh at any angle", indent=4)
    else:
        report.line(f"a planet goes into mesh every 360/Z degrees: {spacing.positions}", indent=4)
    if spacing.equal_counts:
        report.line(f"counts that can be spaced equally: {_runs(spacing.equal_counts)}", indent=4)
    if spacing.nearest_angles:
        report.line(f"nearest angles that work: {_values(spacing.nearest_angles, 7)} deg", indent=4)
    for gear, offsets in spacing.timing_offsets.items():
        report.line(f"timing offsets of {quoted(gear)}: {_values(offsets)} deg", indent=4)


def print_phasing(report: Report, phasing: Phasing) -> None:
    report.line(f"Phasing at {', '.join(number(angle, 7) for angle in phasing.angles)} deg")
    for note in phasing.notes:
        report.note(note, indent=4)
    for name, mesh in phasing.meshes.items():
        sequence = f"{mesh.sequence}, " * bool(mesh.sequence)
        formula = "".join(f" ({phase.name} = {as_text(phase.formula)})" for phase in mesh.phases[1:2])
        report.line(f"mesh {quoted(name)}: {sequence}phases {_values(mesh.phases, 4)}{formula}", indent=4)
        for kind, words in _HARMONICS.items():
            if orders := [str(harmonic.order) for harmonic in mesh.harmonics if harmonic.excites == kind]:
                report.line(f"harmonics that {words}: {', '.join(orders)}", indent=6)


_HARMONICS = {
    "torsion": "excite torsion",
    "translation": "excite translation",
    "both": "excite torsion and translation",
    "nothing": "cancel",
}


def _values(answers: Iterable[Answer], digits: int = 6) -> str:
    return ", ".join(number(answer.value, digits) for answer in answers)


def _runs(numbers: Iterable[int]) -> str:
    """1 to 4, 6, 8."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0])]
    texts = (f"{run[0]} to {run[-1]}" if len(run) > 3 else ", ".join(map(str, run)) for run in runs)
    return ", ".join(texts) or "none"
