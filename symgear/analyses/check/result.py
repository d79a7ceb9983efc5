"""What `check` returns."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from html import escape
from typing import Any, Literal, overload

from symgear.base.names import counted, printable
from symgear.base.numbers import decimal_text, exact_text

Verdict = Literal["proved", "conditional", "rounded", "coincidence", "wrong"]
VERDICTS: tuple[Verdict, ...] = ("proved", "conditional", "rounded", "coincidence", "wrong")
_LONGEST_FRACTION = 10**24


def value_text(value: Fraction) -> str:
    """The exact number, and its decimal where that says something else."""
    decimal = decimal_text(value)
    if Fraction(decimal) == value and (value.denominator == 1 or value.denominator > 20):
        return decimal
    if max(abs(value.numerator), value.denominator) > _LONGEST_FRACTION:
        return decimal
    return exact_text(value) if value.denominator == 1 else f"{exact_text(value)} = {decimal}"


def point_text(values: Mapping[str, Fraction]) -> str:
    texts = (decimal_text(v) if Fraction(decimal_text(v)) == v else exact_text(v) for v in values.values())
    return ", ".join(f"{name} = {text}" for name, text in zip(values, texts, strict=True))


@dataclass(frozen=True)
class Slip:
    """A mistake that produces exactly what was claimed."""

    slip: str
    text: str


@dataclass(frozen=True)
class Comparison:
    """Both sides of a claim at one point."""

    at: Mapping[str, Fraction]
    true: Fraction
    claimed: Fraction

    def __str__(self) -> str:
        return f"it is {value_text(self.true)}, but the claim gives {value_text(self.claimed)}"


@dataclass(frozen=True, repr=False)
class Finding:
    """The verdict on one claim. Of a chain a = b = c it is that on the weakest link."""

    source: str | None
    line: int
    """In the file; for a claim that is in no file, its place among those given."""
    text: str
    read: str
    verdict: Verdict
    summary: str
    conditions: tuple[str, ...] = ()
    here: Comparison | None = None
    """At the gearbox's own numbers."""
    counterexample: Comparison | None = None
    correction: str | None = None
    diagnosis: tuple[Slip, ...] = ()
    inherited_from: int | None = None
    """The line whose error this one merely carries on."""
    notes: tuple[str, ...] = ()

    @property
    def ok(self) -> bool:
        return self.verdict in VERDICTS[:3]

    def remarks(self) -> list[tuple[str, str]]:
        """What there is to say, each with its label."""
        said = [("", self.summary), *(("why", slip.text) for slip in self.diagnosis)]
        if self.correction:
            said.append(("right is", self.correction))
        if self.counterexample and self.counterexample != self.here and self.inherited_from is None:
            said.append(("try", f"{point_text(self.counterexample.at)}: {self.counterexample}"))
        return [*said, *(("note", note) for note in self.notes)]

    def __repr__(self) -> str:
        remarks = (f"{label}: {text}" if label else text for label, text in self.remarks())
        return "\n  ".join(map(printable, [f"{self.verdict}: {self.read}", *remarks]))

    def _repr_html_(self) -> str:
        return _html_table([self])


def unit_of(finding: Finding) -> str:
    """What its `line` counts."""
    return "line" if finding.source else "claim"


@dataclass(frozen=True)
class Aside:
    """A line that gets no verdict: a definition, or something that was skipped."""

    source: str | None
    line: int
    text: str
    note: str = ""


@dataclass(frozen=True, repr=False)
class Findings(Sequence[Finding]):
    name: str
    state: str
    claims: tuple[Finding, ...]
    definitions: tuple[Aside, ...]
    skipped: tuple[Aside, ...]

    @overload
    def __getitem__(self, index: int) -> Finding: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Finding]: ...
    def __getitem__(self, index: Any) -> Any:
        return self.claims[index]

    def __len__(self) -> int:
        return len(self.claims)

    @property
    def ok(self) -> bool:
        return self.first_wrong is None

    def __bool__(self) -> bool:
        """So that `assert check(…)` means what it seems to."""
        return self.ok

    @property
    def first_wrong(self) -> Finding | None:
        return next((finding for finding in self.claims if not finding.ok), None)

    @property
    def summary(self) -> str:
        tally = (f"{n} {verdict}" for verdict in VERDICTS if (n := sum(f.verdict == verdict for f in self)))
        return " ".join([f"{counted(len(self), 'claim')}: {', '.join(tally)}.", *self._story()])

    def _story(self) -> Iterator[str]:
        if self.skipped:
            yield f"{len(self.skipped)} skipped."
        first = self.first_wrong
        if first is None:
            return
        unit, later = unit_of(first), [finding for finding in self if not finding.ok]
        if first.inherited_from is None:
            yield f"The first wrong step is {unit} {later.pop(0).line}."
        else:
            yield f"The first wrong step is the definition in {unit} {first.inherited_from}."
        for title, inherits in (("Only carried on in", True), ("A new error in", False)):
            lines = dict.fromkeys(str(f.line) for f in later if (f.inherited_from is not None) == inherits)
            if lines:
                yield f"{title} {unit}{'s' * (len(lines) > 1)} {', '.join(lines)}."

    def __repr__(self) -> str:
        return "\n".join([*(f"{finding.line}: {finding!r}" for finding in self), self.summary])

    def _repr_html_(self) -> str:
        return f"{_html_table(self)}<p>{escape(self.summary)}</p>"


def _html_table(findings: Iterable[Finding]) -> str:
    rows = []
    for finding in findings:
        remarks = (f"<i>{label}:</i> " * bool(label) + escape(text) for label, text in finding.remarks())
        verdict = f'<b style="color:{"#2e8540" if finding.ok else "#d0342c"}">{finding.verdict}</b>'
        cells = (finding.line, verdict, "<br>".join([f"<code>{escape(finding.read)}</code>", *remarks]))
        rows += [
            "<tr>",
            *(f'<td style="text-align:left;vertical-align:top">{c}</td>' for c in cells),
            "</tr>",
        ]
    # The classes keep a notebook from reading a $ in a name as mathematics.
    return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(rows)}</table>'
