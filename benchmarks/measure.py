"""How every benchmark measures and reports. Figures are ratios of times taken side by side in one run."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

SYMGEAR = (sys.executable, "-m", "symgear")


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str


def run(command: Sequence[str]) -> Run:
    """The wall time and peak memory of a fresh process."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{' '.join(command)} failed")
    return Run(
        time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), output
    )


def fastest(*commands: Sequence[str], repeats: int = 7) -> list[Run]:
    """The best run of each. They take turns, so that a busy moment hits all alike."""
    rounds = [[run(command) for command in commands] for _ in range(repeats)]
    return [min(runs, key=lambda each: each.seconds) for runs in zip(*rounds, strict=True)]


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def report(work: str, measured: str, target: str, met: bool) -> None:
    print(f"| {work} | {measured} | {target} | {'met' if met else 'MISSED'} |", flush=True)
