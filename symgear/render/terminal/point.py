"""What `solve` prints."""

from symgear.analyses.operating.result import OperatingPoint
from symgear.render.terminal.report import Report, fraction, number


def print_point(report: Report, title: str, point: OperatingPoint) -> None:
    report.heading(f"{title}, state {point.state}")
    rows = []
    for shaft in dict.fromkeys([*point.speeds, *point.torques]):
        speed, torque = point.speeds.get(shaft), point.torques.get(shaft)
        rows.append(
            [
                shaft,
                *((number(speed), fraction(speed)) if shaft in point.speeds else ("", "")),
                *((number(torque), fraction(torque)) if shaft in point.torques else ("", "")),
                number(point.powers[shaft]) if shaft in point.powers else "",
            ]
        )
    report.table(["Shaft", "Speed (rpm)", "exact", "Torque (Nm)", "exact", "Power (W)"], rows)
    report.gap()
    exact = fraction(point.efficiency)
    efficiency = (
        "undefined" if point.efficiency is None else number(point.efficiency) + f" = {exact}" * bool(exact)
    )
    report.line(f"Efficiency {efficiency}, loss {number(point.loss)} W", indent=0)
    report.table(
        ["Set or mesh", "Torques (Nm)", "Summing shaft", "w", "Rolling (W)", "Coupling (W)", "Loss (W)"],
        [
            [
                name,
                ", ".join(f"{shaft} {number(torque, 5)}" for shaft, torque in gear.torques.items()),
                gear.summing_shaft or "",
                *map(number, (gear.w, gear.rolling_power, gear.coupling_power, gear.loss)),
            ]
            for name, gear in {**point.sets, **point.meshes}.items()
        ],
        left=3,
    )
    report.table(
        ["Planet", "Speed (rpm)", "To its carrier (rpm)"],
        [[name, *map(number, speeds)] for name, speeds in point.planets.items() if speeds != (None, None)],
    )
    report.table(
        ["Shift element", "", "Slip (rpm)", "Torque (Nm)"],
        [
            [name, "closed" if e.closed else "open", number(e.slip), number(e.torque)]
            for name, e in point.shift_elements.items()
        ],
        left=2,
    )
    report.table(
        ["Drag", "Speed (rpm)", "Torque (Nm)", "Loss (W)"],
        [[name, *map(number, (drag.slip, drag.torque, drag.loss))] for name, drag in point.drags.items()],
    )
    if point.variator or point.circulating or point.notes:
        report.gap()
    if point.variator:
        report.line(
            f"Variator: {number(abs(point.variator.power))} W, loss {number(point.variator.loss)} W", indent=0
        )
    for circulation in point.circulating:
        report.line(
            f"Circulating: {number(circulation.power)} W through {' -> '.join(circulation.loop)}", indent=0
        )
    for note in point.notes:
        report.note(note, indent=0)
