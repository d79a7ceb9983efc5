"""What `excitation` prints."""

from symgear.analyses.assembly.excitation import Excitation, Frequency, StateExcitation
from symgear.analyses.assembly.phasing import Phasing
from symgear.base.names import counted, quoted
from symgear.model.gearbox import Gearbox
from symgear.notation.text import as_text
from symgear.render.terminal.assembly import print_phasing
from symgear.render.terminal.derivation import print_symbols
from symgear.render.terminal.report import Report, number


def print_excitation(report: Report, gearbox: Gearbox, excitation: Excitation) -> None:
    report.heading(excitation.name)
    for note in excitation.notes:
        report.note(note)
    for name, state in excitation.states.items():
        _print_state(report, name, state, excitation)
    for name, group in excitation.groups.items():
        if group.phasing and group.planets:
            report.heading(
                f"Group {quoted(name)}, {next(iter(group.symbols))} = {counted(group.planets, 'planet')}"
            )
            print_phasing(report, group.phasing)
            _print_amplitudes(report, group.phasing)
    print_symbols(report, gearbox)


def _print_state(report: Report, name: str, state: StateExcitation, excitation: Excitation) -> None:
    speeds = [
        f"{symbol} = {number(speed)} rpm" for symbol, speed in state.symbols.items() if speed is not None
    ]
    report.heading(", ".join([f"State {name}: {state.kind}", *speeds]))
    for note in state.notes:
        report.note(note)
    frequencies = {f"mesh {quoted(mesh)}": frequency for mesh, frequency in state.meshes.items()}
    frequencies |= {
        f"planets {quoted(group)} past {quoted(shaft)}": frequency
        for group, shafts in state.planet_pass.items()
        if excitation.groups[group].planets
        for shaft, frequency in shafts.items()
    }
    for label, frequency in frequencies.items():
        report.line(f"{label}: {_text(frequency)}")


def _text(frequency: Frequency | None) -> str:
    if frequency is None:
        return "open, as its shafts idle"
    hertz = frequency.hertz
    if hertz.formula == 0:
        return "0 Hz"
    values = [f"{number(hertz.value)} Hz"] * (hertz.value is not None)
    values += [f"order {number(frequency.order)}"] * (frequency.order is not None)
    terms = [f"{symbol} = {as_text(term)}" for symbol, term in hertz.where]
    return ", ".join([*values, f"f = {as_text(hertz.formula)}", *terms])


def _print_amplitudes(report: Report, phasing: Phasing) -> None:
    """At equal spacing a harmonic is either there in full or not at all, so a table adds nothing."""
    report.table(
        ["Mesh", "Harmonic", "Torsion", "Translation"],
        [
            [name, str(harmonic.order), number(harmonic.torsion, 3), number(harmonic.translation, 3)]
            for name, mesh in phasing.meshes.items()
            for harmonic in mesh.harmonics
            if harmonic.step is None
        ],
    )
