"""The engine against a plain SymPy script. Every measurement is a fresh process, so all caches are cold."""

import subprocess
import sys
import time
from pathlib import Path

from measure import SYMGEAR, Run, fastest, report, run

_BASELINE = (sys.executable, str(Path(__file__).with_name("baseline.py")))
_TIME_LIMIT = 120


def _derive(name: str, job: str) -> None:
    """Runs in the child: prints the seconds for the same job as the baseline's, directions and values too."""
    from trains import by_name

    from symgear import derive

    gearbox = by_name(name)
    start = time.perf_counter()
    for state in derive(gearbox).values():
        results = state.main_results()
        if job == "all":
            results += filter(
                None, [*state.speeds.values(), *state.torques.values(), *state.shift_torques.values()]
            )
            results += filter(None, (next(iter(members.values())) for members in state.gear_torques.values()))
        for result in results:
            _ = result.resolved, result.value
    print(time.perf_counter() - start)


def _ours(name: str, job: str = "main") -> Run:
    runs = [run((sys.executable, __file__, name, job)) for _ in range(3)]
    return Run(min(float(each.output) for each in runs), max(each.megabytes for each in runs), "")


def _baseline(name: str, job: str = "main") -> float | None:
    try:
        done = subprocess.run((*_BASELINE, name, job), capture_output=True, check=True, timeout=_TIME_LIMIT)
    except subprocess.TimeoutExpired:
        return None
    return float(done.stdout)


def _compare(name: str, job: str) -> float:
    theirs, ours = _baseline(name, job), _ours(name, job).seconds
    seconds, more = theirs or _TIME_LIMIT, "" if theirs else "over "
    what = "ratios and efficiencies" if job == "main" else "with every speed and torque"
    measured = f"{more}{seconds / ours:.0f} times as fast ({ours:.3f} s, baseline {more}{seconds:.1f} s)"
    report(f"{name}, {what}", measured, "30 times", seconds / ours >= 30)
    return seconds


def main() -> None:
    unit = _compare("zf-8hp70", "main")
    for name, job in (("ford-10r80", "main"), ("zf-8hp70", "all"), ("ford-10r80", "all")):
        _compare(name, job)
    sizes = {"chain:12": 1, "web:12": 1, "chain:40": 3, "web:40": 3, "series:100": 3}
    for name, most in sizes.items():
        ours = _ours(name)
        measured = f"{ours.seconds / unit:.3f} of the 8HP baseline, {ours.megabytes:.0f} MB"
        report(name, measured, f"{most}, 500 MB", ours.seconds < most * unit and ours.megabytes < 500)
    commands = {("derive", "zf-8hp70"): 2.5, ("--help",): 1.0, ("list",): 1.0}
    sympy, *runs = fastest(
        (sys.executable, "-c", "import sympy"), *((*SYMGEAR, *words) for words in commands)
    )
    for (words, limit), each in zip(commands.items(), runs, strict=True):
        share = each.seconds / sympy.seconds
        measured = f"{share:.2f} of `import sympy` ({each.seconds:.2f} s), {each.megabytes:.0f} MB"
        report(
            f"`symgear {' '.join(words)}`",
            measured,
            f"{limit:g}, 150 MB",
            share < limit and each.megabytes < 150,
        )


if __name__ == "__main__":
    _derive(*sys.argv[1:]) if sys.argv[1:] else main()
