"""`search` against nested Python loops on a Wolfrom with counts from 12 to 120, and on the 8HP."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from math import gcd, pi, sin

from measure import SYMGEAR, report, run, seconds

import symgear

Teeth = tuple[int, ...]
SIZES = range(12, 121)
PLANETS, RATIO, PERCENT = 3, 100, 1
RATIOS_8HP = "R=-3.2968 1=4.6957 2=3.1304 3=2.1039 4=1.6667 5=1.2845 6=1 7=0.8392 8=0.6667"


def nested_loops(mismatch: int, free_modules: bool) -> list[Teeth]:
    """In integers, with each rule tested as soon as its counts are known, and the most selective first."""
    low, high = RATIO * (100 - PERCENT), RATIO * (100 + PERCENT)
    half_gap = sin(pi / PLANETS)
    found = []
    for z1 in SIZES:
        for z2 in SIZES:
            if (z1 + z2) * half_gap <= z2 + 2:
                continue
            for z3 in SIZES:
                if z3 <= z2 or abs(z3 - z1 - 2 * z2) > mismatch or (z1 + z3) % PLANETS:
                    continue
                for z4 in SIZES:
                    for z5 in range(z4 + 1, SIZES.stop):
                        if not free_modules and abs(z5 - z4 - z1 - z2) > mismatch:
                            continue
                        top, bottom = (z1 + z3) * z2 * z5, z1 * (z2 * z5 - z3 * z4)
                        if (
                            low * bottom <= 100 * top <= high * bottom
                            and (z1 * z4 + z2 * z5) % (PLANETS * gcd(z2, z4)) == 0
                            and (z5 - z4) * half_gap > z4 + 2
                        ):
                            sizes = (z1, z2, z3, z4, z5)
                            found.append((abs(Fraction(top, bottom) - RATIO), max(sizes), sum(sizes), sizes))
    return [entry[-1] for entry in sorted(found)]


def searched(mismatch: int, free_modules: bool, limit: int) -> list[Teeth]:
    matches = symgear.search(
        "wolfrom", RATIO, tolerance=f"{PERCENT}%", mismatch=mismatch, free_modules=free_modules, limit=limit
    )
    return [tuple(map(abs, match.teeth.values())) for match in matches]


def timed(work: Callable[[], list[Teeth]]) -> tuple[float, list[Teeth]]:
    result: list[Teeth] = []
    return seconds(lambda: result.extend(work())), result


def compare(rules: str, mismatch: int, free_modules: bool) -> None:
    """Both rank all matches. The timed search builds results for the best 20, as it does by default."""
    slow, expected = timed(partial(nested_loops, mismatch, free_modules))
    if searched(mismatch, free_modules, len(expected) + 1) != expected:
        raise RuntimeError(f"the search and the loops differ for {rules}")
    fast = seconds(partial(searched, mismatch, free_modules, 20), repeats=5)
    measured = f"{slow / fast:.0f} times as fast ({fast:.3f} s against {slow:.2f} s, {len(expected)} matches)"
    report(f"Wolfrom search, {rules}", measured, "100 times", slow >= 100 * fast)


def commands() -> None:
    ratios = [word for ratio in RATIOS_8HP.split() for word in ("--ratio", ratio)]
    eight = run([*SYMGEAR, "search", "zf-8hp70", *ratios, "--csv", "-", "--limit", "1"])
    best = dict(zip(*(line.split(",") for line in eight.output.splitlines()), strict=True))
    right = [float(best[f"i0_{number}"]) for number in "1234"] == [-96 / 48, -96 / 48, -111 / 69, -85 / 23]
    report("8HP from its nine ratios", f"{eight.seconds:.1f} s", "under 60 s", right and eight.seconds < 60)
    wide = run([*SYMGEAR, "search", "wolfrom", "--ratio", "100", "--range", "12:400", "--free-modules"])
    small = run([*SYMGEAR, "search", "wolfrom", "--ratio", "100"])
    measured = f"{wide.megabytes:.0f} MB against {small.megabytes:.0f} MB"
    report("Memory, counts to 400 against 120", measured, "under twice", wide.megabytes < 2 * small.megabytes)


def main() -> None:
    commands()  # first, as a child process inherits the peak memory of this one
    compare("all that assemble", 12, True)
    # These rules leave the loops little to do, and the search spends its time on deriving the formulas.
    compare("no profile shift, any modules", 0, True)
    compare("no profile shift, one module", 0, False)


if __name__ == "__main__":
    main()
