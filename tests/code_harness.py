"""Calls generated C and Python alike, and asks symgear.solve what they should answer."""

import math
import random
import re
import subprocess
from dataclasses import dataclass
from itertools import product

import numpy as np

import symgear
from symgear.analyses.operating.givens import torque_givens
from symgear.base.errors import NoEquilibriumError
from symgear.derivation.motion import Speeds

STRICT = [
    "-std=c99",
    "-Wall",
    "-Wextra",
    "-Wpedantic",
    "-Wconversion",
    "-Wdouble-promotion",
    "-Wshadow",
    "-Werror",
]
SANITIZE = ["-fsanitize=address,undefined,float-divide-by-zero", "-fno-sanitize-recover=all"]


def run(*command, **options):
    done = subprocess.run([*map(str, command)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


class Header:
    """The interface of generated C, as its header declares it."""

    def __init__(self, code):
        self.prefix = next(iter(code)).removesuffix(".h")
        text = re.sub(r"/\*.*?\*/", "", code[f"{self.prefix}.h"], flags=re.DOTALL)
        structs = re.findall(rf"typedef struct {{(.*?)}} {self.prefix}_(\w+)_t;", text, flags=re.DOTALL)
        self.fields = {name: re.findall(r"(\w+);", body) for body, name in structs}
        declared = dict(re.findall(rf"_status_t {self.prefix}_(\w+)\((.*?)\);", text, flags=re.DOTALL))
        self.arguments = {
            name: re.findall(r"(?:float|double) (\w+),", list_) for name, list_ in declared.items()
        }
        self.calibrated = {name for name, list_ in declared.items() if "*cal" in list_}
        self.statuses = re.findall(rf"{self.prefix.upper()}_(\w+) =", text.split("_status_t;")[0])
        self.real = "float" if "float" in text else "double"


@dataclass
class Call:
    function: str
    state: int
    arguments: dict
    calibration: dict
    expected: dict | str | None = None
    """The results, or the name of a status."""


def _driver_case(number, header, function):
    prefix, real, fields = header.prefix, header.real, header.fields.get(function)
    calibration = header.fields["calibration"] if function in header.calibrated else []
    count = len(header.arguments[function])
    arguments = ["&cal"] * bool(calibration) + [f"({prefix}_state_t)state"]
    arguments += [f"({real})x[{k}]" for k in range(count)]
    values = ", ".join(f"({real})x[{count + k}]" for k in range(len(calibration)))
    shown = [f"r.{field}" for field in fields] if fields else ["r"]
    return f"""case {number}: {{
        {f"const {prefix}_calibration_t cal = {{{values}}};" if calibration else ""}
        {f"{prefix}_{function}_t" if fields else real} r = {{0}};
        printf("%d", (int){prefix}_{function}({", ".join(arguments)}, &r));
        printf("{" %.17g" * len(shown)}\\n", {", ".join(f"(double){each}" for each in shown)});
        break; }}"""


class Program:
    """Any number of generated gearboxes, linked into one program that runs under the sanitizers."""

    def __init__(self, compiler, folder, codes):
        self.headers = {header.prefix: header for header in map(Header, codes)}
        self._cases = [(prefix, f) for prefix, header in self.headers.items() for f in header.arguments]
        for code in codes:
            symgear.write_code(code, folder)
        includes = "".join(f'#include "{prefix}.h"\n' for prefix in self.headers)
        cases = "\n".join(_driver_case(k, self.headers[p], f) for k, (p, f) in enumerate(self._cases))
        (folder / "main.c").write_text(f"""#include <stdio.h>\n{includes}
            int main(void) {{
                int which, state, count;
                double x[64];
                while (scanf("%d %d %d", &which, &state, &count) == 3) {{
                    for (int k = 0; k < count; ++k) if (scanf("%lf", &x[k]) != 1) return 1;
                    switch (which) {{ {cases} }}
                }}
                return 0;
            }}""")
        self._path = folder / "program"
        run(compiler, "-c", "main.c", cwd=folder)
        run(
            compiler,
            *STRICT,
            *SANITIZE,
            "main.o",
            *(f"{p}.c" for p in self.headers),
            "-o",
            self._path,
            cwd=folder,
        )

    def answers(self, prefix, calls):
        """For each call its results, or the name of its status."""
        header, lines = self.headers[prefix], []
        for call in calls:
            numbers = [call.arguments[name] for name in header.arguments[call.function]]
            if call.function in header.calibrated:
                numbers += [call.calibration[name] for name in header.fields["calibration"]]
            which = self._cases.index((prefix, call.function))
            lines.append(" ".join(map(str, [which, call.state, len(numbers), *map(float, numbers)])))
        output = run(self._path, input="\n".join(lines), env={"ASAN_OPTIONS": "detect_leaks=0"})
        answers = []
        for call, line in zip(calls, output.splitlines(), strict=True):
            status, *values = line.split()
            assert all(math.isfinite(float(value)) for value in values)
            results = dict(
                zip(header.fields.get(call.function, [call.function]), map(float, values), strict=True)
            )
            name = header.statuses[int(status)]
            answers.append(results if name in ("OK", "PARTIAL") else name)
        return answers


def _called(module, header, call, arguments):
    given = {name: float(call.calibration[name]) for name in header.fields.get("calibration", ())}
    extra = {"cal": module.Calibration(**given)} if call.function in header.calibrated else {}
    result = getattr(module, call.function)(module.State(call.state), **arguments, **extra)
    return result._asdict() if call.function in header.fields else {call.function: result}


def python_answers(module, header, calls):
    answers = []
    for call in calls:
        arguments = {name: float(call.arguments[name]) for name in header.arguments[call.function]}
        try:
            answers.append(_called(module, header, call, arguments))
        except module.GearboxError as error:
            answers.append(error.status.name)
    return answers


def numpy_answers(module, header, calls):
    """All points of a function and state go in as one array. None stands for any failure."""
    answers = {}
    for key in dict.fromkeys((call.function, call.state) for call in calls):
        group = [call for call in calls if (call.function, call.state) == key]
        arrays = {name: [float(call.arguments[name]) for call in group] for name in header.arguments[key[0]]}
        results = _called(module, header, group[0], arrays)
        for index, call in enumerate(group):
            values = {
                name: float(np.broadcast_to(array, len(group))[index]) for name, array in results.items()
            }
            answers[id(call)] = None if all(map(math.isnan, values.values())) else values
    return [answers[id(call)] for call in calls]


def compare(calls, answers, tolerance=1e-9):
    assert calls
    for call, answer in zip(calls, answers, strict=True):
        if isinstance(call.expected, str):
            assert answer in (call.expected, None), (call, answer)
            continue
        assert isinstance(answer, dict), (call, answer)
        for kind in ("T_", ""):
            names = [name for name in answer if name.startswith("T_") == bool(kind)]
            exact = {name: float(call.expected[name]) for name in names if call.expected[name] is not None}
            scale = max(map(abs, exact.values()), default=0)
            for name, value in exact.items():
                assert abs(answer[name] - value) <= tolerance * scale + 1e-300, (name, value, answer, call)


def fields_of(gearbox, point):
    fields = {f"n_{shaft}": speed for shaft, speed in point.speeds.items()}
    fields |= {f"T_{port}": torque for port, torque in point.torques.items()}
    kinds = {"clutch": gearbox.clutches, "brake": gearbox.brakes, "freewheel": gearbox.freewheels}
    for kind, names in kinds.items():
        for name in names:
            element = point.shift_elements[name]
            fields |= {f"slip_{name}": element.slip, f"T_{kind}_{name}": element.torque}
    t_in, t_out = point.torques[gearbox.input], point.torques[gearbox.output]
    fields["torque_ratio"] = t_out / t_in if t_in and t_out is not None else None
    return fields | {"efficiency": point.efficiency}


def _points(chance, shafts, ports, most):
    """Every quadrant, or a sample where there are many; then standstill, no load, and equal speeds."""
    signs = list(product((1, -1), repeat=len(shafts) + len(ports)))
    for ways in chance.sample(signs, min(most, len(signs))):
        ways = iter(ways)
        yield (
            {shaft: next(ways) * chance.randint(50, 4000) for shaft in shafts},
            {
                port: next(ways) * chance.choice((0.5, 3, 40, 250)) * chance.randint(3, 9) / 4
                for port in ports
            },
        )
    loads = {port: 17 * (k + 1) for k, port in enumerate(ports)}
    yield dict.fromkeys(shafts, 0), loads
    yield dict.fromkeys(shafts, 1200), dict.fromkeys(ports, 0)
    yield dict.fromkeys(shafts, -1200), loads


def _engine_call(gearbox, function, state, speeds, torques, calibration):
    arguments = {f"n_{shaft}": 0 for shaft in gearbox.shafts} | {f"T_{port}": 0 for port in gearbox.all_ports}
    given = {f"n_{s}": speed for s, speed in speeds.items()} | {f"T_{p}": t for p, t in torques.items()}
    try:
        expected = fields_of(gearbox, symgear.solve(gearbox, state=state, speeds=speeds, torques=torques))
    except NoEquilibriumError:
        expected = "SELF_LOCKED"
    return Call(function, list(gearbox.states).index(state), arguments | given, calibration, expected)


def engine_calls(gearbox, header, calibration=None, most=8, seed=0):
    """Calls of every function in every state with the engine's answers. Not for gearboxes with freewheels."""
    chance, calibration = random.Random(seed), calibration or {}
    actual = gearbox.using(values=calibration) if calibration else gearbox
    calls = []
    for index, (name, state) in enumerate(symgear.derive(actual).items()):
        motion, (source, sink, *others) = state.workings.motion, state.workings.system.ports

        def independent(ports, motion=motion):
            return list(torque_givens(motion, dict.fromkeys(ports, 0), Speeds(motion, {})).used)

        def add(functions, speeds, torques, name=name):
            call = _engine_call(actual, functions[0], name, speeds, torques, calibration)
            calls.extend(Call(**{**vars(call), "function": f}) for f in functions if f in header.arguments)

        arguments = header.arguments["torques"]
        sensors = motion.span(each[2:] for each in arguments if each.startswith("n_")).labels
        known = independent(each[2:] for each in arguments if each.startswith("T_"))
        for speeds, torques in _points(chance, sensors, known, most):
            add(["torques", "speeds"], speeds, torques)
            if calls[-1].expected == "SELF_LOCKED" and header.arguments["speeds"] != arguments:
                calls.pop()
        if "ratio" in header.arguments:
            expected = {"ratio": state.ratio.exact} if state.ratio else "UNDEFINED"
            calls.append(Call("ratio", index, {}, calibration, expected))
        if state.kind == "drive":
            unloaded = dict.fromkeys(independent([source, *others])[1:], 0)
            free = dict.fromkeys(motion.span(state.workings.system.ports).labels[1:], 0)
            for speeds, torques in _points(chance, [source], [source], most):
                add(["efficiency", "torque_ratio"], speeds | free, torques | unloaded)
        elif state.kind == "differential" and "machines" in header.arguments:
            for speeds, torques in list(_points(chance, [source, sink], [sink], most))[:-3]:
                add(["machines"], speeds, torques)
    return calls
