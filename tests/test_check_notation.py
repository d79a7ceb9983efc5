"""How claims and files of claims are read, and what is refused."""

import random
from contextlib import suppress

import pytest

import symgear

HELD = symgear.load("minus").using(hold="ring")


def error(*claims):
    with pytest.raises(symgear.SymgearError) as raised:
        symgear.check(HELD, *claims)
    return str(raised.value)


@pytest.mark.parametrize(
    ("text", "read"),
    [
        ("i=[zs_A+zr_A]/zs_A", "i = (zs_A + zr_A)/zs_A"),
        ("i = 2zs_A(1+i0_A)(1-i0_A)", "i = 2*zs_A*(1 + i0_A)*(1 - i0_A)"),
        ("i = -zs_A^2 + 2**-1", "i = -zs_A**2 + 2**(-1)"),
        ("i = zs_Azr_A^2", "i = zs_A*zr_A**2"),
        ("i = zs_A² zr_A⁻¹", "i = zs_A**2*zr_A**(-1)"),
        ("i = zs_A × 2 · 3 ÷ 4 − 5 – 6", "i = zs_A*2*3/4 - 5 - 6"),
        ("i = 8 x 7", "i = 8*7"),
        ("i = 1 - (zs_A - zr_A)/(zs_A zp_A)", "i = 1 - (zs_A - zr_A)/(zs_A*zp_A)"),
        (r"$i = \left(1 + \frac{z_{r,A}}{z_{\mathrm{s},A}}\right)\,\cdot\frac12$", "i = (1 + zr_A/zs_A)*1/2"),
        (r"\mu = i_{0,\mathrm{A}}\eta_0^{w_A} - 1", "mu = i0_A*eta_A**w_A - 1"),
        (r"\eta_{\mathrm{back}} \approx 97.5\,\%", "eta_back = 0.975"),
        (r"i = \dfrac{1}{\frac{zs_A}{zr_A}}", "i = 1/(zs_A/zr_A)"),
        ("μ = i₀η₀ − 1", "mu = i0_A*eta_A - 1"),
        ("ω_sun = i ω_carrier", "omega_sun = i*omega_carrier"),
        ("η = 0,986", "eta = 0.986"),
        ("i = 3{,}333", "i = 3.333"),
        ("i = 64:1", "i = 64"),
        ("n_sun : n_carrier = 10 : 3", "n_sun/n_carrier = 10/3"),
        ("i = 1 - i0_A   (2.8)", "i = 1 - i0_A"),
        (r"i = 1 - i0_A \qquad \text{from (1)}\ \text{and}\ \text{(2)}", "i = 1 - i0_A"),
        ("Step 2: thus i = 1 - i0_A.", "i = 1 - i0_A"),
        ("-M_carrier/M_sun = i eta", "-T_carrier/T_sun = i*eta"),
    ],
)
def test_reading(text, read):
    assert [finding.read for finding in symgear.check(HELD, text)] == [read]


def test_an_unknown_symbol_lists_the_nearest():
    message, text, caret = error("i = 1 + zr_B/zs_A").splitlines()
    assert "unknown symbol 'zr_B'. Did you mean 'zr_A'" in message
    assert text[caret.index("^") :] == "zr_B/zs_A"


def test_a_syntax_error_shows_a_caret():
    _, text, caret = error("i = 1 + * zs_A").splitlines()
    assert text[caret.index("^") :] == "* zs_A"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("i = 3,333", "ambiguous"),
        ("i = 1 000", "operator before the number"),
        ("i = 9^9^9^9", "64 at most"),
        ("i = ((zs_A^8)^8)^8", "64 at most"),
        ("i = 1e999999", "digits"),
        ("i = 0e99999", None),
        ("i = " + "(" * 500 + "1" + ")" * 500, "nested"),
        ("i = " + "-" * 5000 + "1", "nested"),
        ("i = " + "1+" * 20_000 + "1", "characters"),
        ("i = zs_A^zr_A", "exponent"),
        ("i = zs_A^0.5", "exponent"),
        (r"i = \sqrt{zs_A}", "cannot be decided exactly"),
        ("i = 1/(zs_A - zs_A)", "divides by zero"),
        ("i = n_sun/n_ring", "divides by zero"),
        ("i > 3", "Only equations"),
        ("i >= 3", "Only equations"),
        ("ratio = 3", "nothing to check"),
        ("missing.txt", "neither an equation nor a file"),
        ("", "equation"),
        ("i = __import__('os')", None),
        ("a = b\nb = a\ni = a", "unknown symbol"),
        ("\n".join(["k0 = zs_A + 1", *(f"k{n + 1} = k{n}*k{n}" for n in range(60)), "i = k60"]), "too large"),
        ("i = 1\n" * 2001, "at most 2000"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals(text, message):
    assert (message or "") in error(text)


def test_all_faults_of_a_file_are_reported_with_their_lines(tmp_path):
    path = tmp_path / "mine.txt"
    path.write_text("k = zr_A/zs_B\ni = 1 + k\ni = (1\n")
    places = [line.split(": ")[0] for line in error(path).splitlines() if not line.startswith(" ")]
    assert places == [f"{path}:1", f"{path}:3"]


MARKDOWN = """\
Ratio
=====

Let $k = z_{r,A}/z_{s,A}$, and note that the price is 5 \\$.
<!-- i = 7 -->
- `n_ring = 0`
- i = 1 + k
- i = 3.33

$$
\\begin{aligned}
\\mu &= -1 \\\\
     &\\quad - k\\,\\eta_A^{w_A} \\\\
     &= -i\\eta \\qquad (w_A = +1)
\\end{aligned}
$$

This is only good where the load = constant, and $k > 1$.

```
eta = 0.986  # checked
```
"""


def test_markdown(tmp_path):
    (tmp_path / "notes.md").write_text(MARKDOWN, encoding="utf-8")
    findings = symgear.check_file(HELD, tmp_path / "notes.md")
    assert [finding.line for finding in findings] == [6, 7, 8, 12, 14, 14, 21]
    assert findings.ok
    assert [aside.line for aside in (*findings.definitions, *findings.skipped)] == [4, 18, 18]


def test_plain_text_with_continued_lines_and_later_definitions():
    findings = symgear.check(HELD, "# i = 7\ni = 1 +\n  k\n  = 3.33\nwhere k = zr_A/zs_A\nEta = 0.5")
    assert [(finding.line, finding.read) for finding in findings] == [(2, "i = 1 + k"), (4, "i = 3.33")]
    assert ["'eta'" in aside.note for aside in findings.definitions] == [False, True]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_files_as_people_save_them(encoding, tmp_path):
    (tmp_path / "mine.txt").write_bytes("Ü = 1 – i0_A\r\n\r\nµ = –Ü·eta\r\ni = 3,33\r\n".encode(encoding))
    findings = symgear.check_file(HELD, tmp_path / "mine.txt")
    assert [(finding.line, finding.verdict) for finding in findings] == [(3, "proved"), (4, "rounded")]


NAMES = "i mu eta eta_back zs_A zr_A i0_A w_A n_sun T_sun k t_1 η₀ ω_sun 0 1 2 64 0.5 1,5 1e3 97% pi"
MARKUP = r"\frac \left( \right) \cdot \eta \text{ \mathrm{ \, \\ \quad \begin{align} \end{align} \[ \] $ $$ `"
PIECES = [*NAMES.split(), *MARKUP.split(), *"==+-*/^()[]{}_:,;.'&#%²⁻ʷ≈<−\n\0\t\\ "]


def random_formula(chance, depth):
    if not depth or chance.random() < 0.2:
        return chance.choice(NAMES.split())
    form = chance.choice(
        ["{} + {}", "{} - {}", "{}*{}", "({})/({})", "({})({})", "({})^{}", r"\frac{{{}}}{{{}}}"]
    )
    return form.format(random_formula(chance, depth - 1), random_formula(chance, depth - 1))


@pytest.mark.parametrize("seed", range(4))
def test_any_text_gives_a_verdict_or_a_clear_error(seed):
    chance, judged = random.Random(seed), 0
    for _ in range(150):
        text = f"{random_formula(chance, 1)} = {random_formula(chance, 2)}"
        for _ in range(chance.choice((0, 0, 1, 3, 20))):
            place = chance.randrange(len(text) + 1)
            text = text[:place] + chance.choice(PIECES) + text[place:]
        with suppress(symgear.SymgearError):
            judged += len(symgear.check(HELD, text))
    assert judged > 10
