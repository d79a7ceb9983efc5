"""Generated code for the 8HP against solving its linear system at each call, and its size on a Cortex-M4F.

Speeds take one 8 x 8 solve. Torques take three: speeds, torques without losses for the power directions, and
torques with losses. Both sides must give the same numbers.
"""

import re
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from measure import report, seconds

import symgear
from symgear.equations import Train

GEARBOX = symgear.load("zf-8hp70")
TRAIN = Train(GEARBOX)
INDEX = {shaft: k for k, shaft in enumerate(GEARBOX.shafts)} | {"housing": len(GEARBOX.shafts)}
SIZE = len(GEARBOX.shafts)
SETS = [
    (INDEX[r.a], INDEX[r.b], INDEX[r.c], float(GEARBOX.symbols.value(r.i0) or 0)) for r in TRAIN.relations
]
LINKS = {s: [(INDEX[k.a], INDEX[k.b]) for k in TRAIN.system(on).links] for s, on in GEARBOX.states.items()}
ETA = float(GEARBOX.symbols.value(TRAIN.relations[0].eta) or 0)
POINTS = 1_000_000
TARGET = 20
CORTEX_M4F = ("-mcpu=cortex-m4", "-mthumb", "-mfpu=fpv4-sp-d16", "-mfloat-abi=hard")

DRIVER = """
#include <math.h>
#include <stdio.h>
#include <time.h>
#include "zf.h"
enum { N = @SIZE@, SETS = 4, POINTS = 4096, ROUNDS = 25 };
static const struct { int a, b, c; float i0; } sets[SETS] = @SETS@;
static const int links[][N - SETS - 1][2] = @LINKS@;

static void gauss(float m[N + 1][N + 1], float *x) {
    for (int k = 0; k < N; ++k) {
        int p = k;
        for (int r = k + 1; r < N; ++r) if (fabsf(m[r][k]) > fabsf(m[p][k])) p = r;
        for (int c = k; c <= N; ++c) { float t = m[k][c]; m[k][c] = m[p][c]; m[p][c] = t; }
        for (int r = k + 1; r < N; ++r) {
            float f = m[r][k] / m[k][k];
            for (int c = k; c <= N; ++c) m[r][c] -= f * m[k][c];
        }
    }
    for (int k = N - 1; k >= 0; --k) {
        x[k] = m[k][N];
        for (int c = k + 1; c < N; ++c) x[k] -= m[k][c] * x[c];
        x[k] /= m[k][k];
    }
}
/* The torque matrix is the transpose of the speed matrix. Index N is the housing, and then the right side. */
static void solve(int state, const float *ratio, int transposed, float given, float *x) {
    float m[N + 1][N + 1] = {{0}};
#define AT(element, shaft) (*(transposed ? &m[shaft][element] : &m[element][shaft]))
    for (int k = 0; k < SETS; ++k) {
        AT(k, sets[k].a) = 1; AT(k, sets[k].b) = -ratio[k]; AT(k, sets[k].c) = ratio[k] - 1;
    }
    for (int k = SETS; k < N - 1; ++k) {
        AT(k, links[state][k - SETS][0]) = 1; AT(k, links[state][k - SETS][1]) = -1;
    }
    for (int k = 0; k < N; ++k) m[k][N] = 0;
    if (transposed) { m[1][N - 1] = -1; m[0][N] = given; } else { m[N - 1][0] = 1; m[N - 1][N] = given; }
    gauss(m, x);
}
static float by_gauss(int torques, int state, float n_in, float t_in) {
    float ratio[SETS], n[N], t[N];
    for (int k = 0; k < SETS; ++k) ratio[k] = sets[k].i0;
    solve(state, ratio, 0, n_in, n);
    if (!torques) return n[1];
    solve(state, ratio, 1, t_in, t);
    for (int k = 0; k < SETS; ++k) {
        float rolling = n[sets[k].a] - n[sets[k].c];
        if (fabsf(rolling) > 1e-4f * fabsf(n_in)) ratio[k] *= t[k] * rolling > 0 ? @ETA@f : 1 / @ETA@f;
    }
    solve(state, ratio, 1, t_in, t);
    return t[N - 1];
}
static float generated(int torques, int state, float n_in, float t_in) {
    zf_speeds_t n;
    zf_torques_t t;
    if (torques) return zf_torques((zf_state_t)state, n_in, t_in, &t) == ZF_OK ? t.T_out : 0;
    return zf_speeds((zf_state_t)state, n_in, &n) == ZF_OK ? n.n_out : 0;
}
#define EACH for (int k = 0; k < POINTS; ++k)
int main(void) {
    static float n_in[POINTS], t_in[POINTS], out[2][POINTS];
    static int state[POINTS];
    EACH { /* like a drive cycle: all gears, driving and coasting */
        n_in[k] = 2500 + 1500 * sinf(0.01f * k); t_in[k] = 50 + 300 * sinf(0.05f * k);
        state[k] = k / 64 % ZF_STATE_COUNT;
    }
    for (int torques = 0; torques < 2; ++torques) {
        double best[2] = {1e9, 1e9};
        for (int round = 0; round < 2 * ROUNDS; ++round) {
            int side = round % 2, repeats = side ? 40 : 1;
            clock_t start = clock();
            for (int again = 0; again < repeats; ++again) {
                if (side) EACH out[1][k] = generated(torques, state[k], n_in[k], t_in[k]);
                else EACH out[0][k] = by_gauss(torques, state[k], n_in[k], t_in[k]);
            }
            best[side] = fmin(best[side], (double)(clock() - start) / CLOCKS_PER_SEC / POINTS / repeats);
        }
        EACH if (!(fabsf(out[0][k] - out[1][k]) <= 1e-4f * fabsf(out[0][k]))) return 1;
        printf("%g %g\\n", best[0], best[1]);
    }
    return 0;
}
"""


def _run(folder: Path, *command: str) -> str:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


def _compare(work: str, solving: float, generated: float, unit: str, scale: float) -> None:
    times = f"{generated * scale:.3g} {unit} against {solving * scale:.4g} {unit}"
    report(work, f"{solving / generated:.0f}x ({times})", f"{TARGET}x", solving >= TARGET * generated)


def _c_speed(folder: Path) -> None:
    braces = str.maketrans("[]()", "{}{}")
    values = {"SIZE": SIZE, "SETS": SETS, "LINKS": list(LINKS.values()), "ETA": ETA}
    (folder / "main.c").write_text(re.sub(r"@(\w+)@", lambda m: str(values[m[1]]).translate(braces), DRIVER))
    _run(folder, "gcc", "-O2", "main.c", "zf.c", "-lm", "-o", "main")
    for name, line in zip(("speeds", "torques"), _run(folder, "./main").splitlines(), strict=True):
        solving, generated = map(float, line.split())
        _compare(f"8HP {name} in C, against Gaussian elimination", solving, generated, "ns", 1e9)


def _cortex_size(folder: Path) -> None:
    _run(folder, "arm-none-eabi-gcc", *CORTEX_M4F, "-Os", "-fstack-usage", "-c", "zf.c")
    size = int(_run(folder, "arm-none-eabi-size", "zf.o").split()[6])
    frames = dict(re.findall(r":(\w+)\t(\d+)", (folder / "zf.su").read_text()))
    public = max(int(frame) for name, frame in frames.items() if name.startswith("zf_"))
    stack = public + sum(int(frame) for name, frame in frames.items() if not name.startswith("zf_"))
    report("8HP on a Cortex-M4F, float, -Os", f"{size} B of code, {stack} B of stack", "4 kB", size < 4000)


def _matrices(state: str, ratios: list[Any]) -> Any:
    """One speed matrix for each point, without its last row."""
    matrix = np.zeros((POINTS, SIZE, SIZE + 1))
    for k, ((a, b, c, _), ratio) in enumerate(zip(SETS, ratios, strict=True)):
        matrix[:, k, a], matrix[:, k, b], matrix[:, k, c] = 1, -ratio, ratio - 1
    for k, (a, b) in enumerate(LINKS[state], len(SETS)):
        matrix[:, k, a], matrix[:, k, b] = 1, -1
    return matrix[:, :, :SIZE]


class _Batched:
    """Counts only the time inside numpy.linalg.solve, not that of building the matrices."""

    def __init__(self) -> None:
        self.seconds = 0.0

    def _solve(self, matrix: Any, row: int, given: Any) -> Any:
        right, found = np.zeros((POINTS, SIZE, 1)), []
        right[:, row, 0] = given
        self.seconds += seconds(lambda: found.append(np.linalg.solve(matrix, right)))
        return found[0][:, :, 0]

    def speeds(self, state: str, n_in: Any) -> Any:
        matrix = _matrices(state, [i0 for *_, i0 in SETS])
        matrix[:, -1, 0] = 1
        return self._solve(matrix, -1, n_in)

    def _loads(self, state: str, ratios: list[Any], t_in: Any) -> Any:
        matrix = _matrices(state, ratios)
        matrix[:, -1, 1] = -1
        return self._solve(matrix.transpose(0, 2, 1), 0, t_in)

    def torques(self, state: str, n_in: Any, t_in: Any) -> Any:
        n, ideal = self.speeds(state, n_in), self._loads(state, [i0 for *_, i0 in SETS], t_in)
        ratios = [
            i0 * ETA ** np.sign(ideal[:, k] * (n[:, a] - n[:, c])) for k, (a, _, c, i0) in enumerate(SETS)
        ]
        return self._loads(state, ratios, t_in)


def _numpy_speed() -> None:
    module, state = symgear.functions(GEARBOX, numpy=True), "5"  # all four sets carry load
    n_in, t_in = np.random.default_rng(0).uniform(-500, 500, (2, POINTS))
    for name, inputs, column in (("speeds", [n_in], 1), ("torques", [n_in, t_in], -1)):
        generated: Callable[[], Any] = partial(getattr(module, name), module.State[f"STATE_{state}"], *inputs)
        batched = _Batched()
        np.testing.assert_allclose(
            generated()[1], getattr(batched, name)(state, *inputs)[:, column], rtol=1e-9
        )
        work = f"8HP {name} in NumPy at a million points, against numpy.linalg.solve"
        _compare(work, batched.seconds, seconds(generated, repeats=7), "ms", 1e3)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        symgear.write_code(symgear.generate_code(GEARBOX, prefix="zf", precision="float"), name)
        _c_speed(Path(name))
        _cortex_size(Path(name))
    _numpy_speed()


if __name__ == "__main__":
    main()
