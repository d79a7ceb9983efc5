"""Traces wrong claims back to the user's definitions, and looks for the one whose change mends them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from symgear.analyses.check.claim import Claim
from symgear.analyses.check.correction import Corrector
from symgear.analyses.check.judge import Ruling
from symgear.analyses.check.result import VERDICTS, Finding, unit_of
from symgear.analyses.check.statements import Statement
from symgear.analyses.check.tree import Name, Node, renamed, show
from symgear.analyses.check.vocabulary import Vocabulary
from symgear.base.errors import SymgearError
from symgear.base.names import printable

_MOST_TRIED = 24
_MOST_STEPS_JUDGED = 600
_MOST_OFFERED = 3
_MOST_NAMED = 8
_SLIPS_OF_WRITING = ("sign_dropped", "names_mixed_up", "brackets_missing")


@dataclass(eq=False)
class Step:
    """A statement with its verdict. `rule` judges one of its claims, or a variant of one."""

    statement: Statement
    rule: Callable[[Claim], Ruling]
    rulings: Sequence[Ruling]
    finding: Finding

    @property
    def failures(self) -> list[tuple[Claim, Ruling]]:
        links = zip(self.statement.claims, self.rulings, strict=True)
        return [(claim, ruling) for claim, ruling in links if ruling.verdict in VERDICTS[3:]]


@dataclass(frozen=True)
class _Mend:
    key: str
    equation: str
    steps: Sequence[Step]
    """The wrong ones that become right. No right one becomes wrong."""


def carried_on(finding: Finding, origin: int) -> str:
    return f"No new error: this follows from {unit_of(finding)} {origin}. "


class Tracer:
    def __init__(self, words: Vocabulary, corrector: Corrector, statements: Sequence[Statement]) -> None:
        self._words, self._corrector = words, corrector
        self._places = {s.defines.key: s for s in statements if s.defines}
        self._tries_left, self._steps_left = _MOST_TRIED, _MOST_STEPS_JUDGED

    def trace(self, steps: Sequence[Step]) -> None:
        """Rewrites the findings of the wrong steps that rest on definitions."""
        offered: set[Step] = set()
        for step in steps:
            mends = [] if step in offered else list(self._mends(step, steps))
            most = max((len(mend.steps) for mend in mends), default=0)
            best = [mend for mend in mends if len(mend.steps) == most]
            offered.update(other for mend in best for other in mend.steps)
            if len(best) == 1 and self._is_to_blame(best[0]):
                self._blame(best[0])
                continue
            for mend in best[:_MOST_OFFERED]:
                self._offer(mend)
        for step in steps:
            if keys := self._suspects(*(claim for claim, _ in step.failures)):
                named = [f"{_shown(key)} ({self._place(key, step)})" for key in keys[:_MOST_NAMED]]
                named += [f"{len(keys) - _MOST_NAMED} more"] * (len(keys) > _MOST_NAMED)
                note = f"This rests on your definition{'s' * (len(keys) > 1)} of {', '.join(named)}."
                step.finding = replace(step.finding, notes=(note, *step.finding.notes))

    def _suspects(self, *claims: Claim) -> list[str]:
        """A mere renaming with --let is taken on trust."""
        keys = dict.fromkeys(key for claim in claims for key in claim.definitions)
        return [k for k in keys if k in self._places or not isinstance(self._words.definitions[k], Name)]

    def _place(self, key: str, seen_from: Step) -> str:
        place = self._places.get(key)
        if place is None:
            return "--let"
        if place.source is None:
            return f"claim {place.line}"
        is_near = place.source == seen_from.statement.source
        return f"line {place.line}" if is_near else f"{printable(place.source)}:{place.line}"

    def _mends(self, step: Step, steps: Sequence[Step]) -> Iterator[_Mend]:
        """A number cannot tell the right formula, so only a formula is solved for a definition."""
        for claim, ruling in [link for link in step.failures if not link[0].is_numeric][:1]:
            for key in self._suspects(claim):
                self._tries_left -= 1
                if self._tries_left < 0:
                    return
                with suppress(SymgearError):
                    formula = self._corrector.definition(claim, key, ruling.pins)
                    if formula and step in (mended := self._mended(key, formula, steps)):
                        yield _Mend(key, f"{_shown(key)} = {show(formula)}", mended)

    def _mended(self, key: str, formula: Node, steps: Sequence[Step]) -> list[Step]:
        """Empty if the change breaks a claim that is right."""
        users = [s for s in steps if any(key in claim.definitions for claim in s.statement.claims)]
        if len(users) > self._steps_left:
            return []
        self._steps_left -= len(users)
        changes, mended = self._redefined(key, formula), []
        for step in users:
            claims = (
                replace(claim, left=renamed(claim.left, changes), right=renamed(claim.right, changes))
                for claim in step.statement.claims
            )
            holds = all(step.rule(claim).verdict in VERDICTS[:3] for claim in claims)
            if step.finding.ok and not holds:
                return []
            mended += [step] * (holds and not step.finding.ok)
        return mended

    def _redefined(self, key: str, formula: Node) -> dict[Name, Name]:
        """New keys for this name and all that rest on it, since scenes remember values by key."""
        definitions = self._words.definitions
        changes: dict[Name, Name] = {}
        for other, old in [entry for entry in definitions.items() if not entry[0].endswith("=tried")]:
            new = formula if other == key else renamed(old, changes)
            if other == key or new != old:
                changes[Name(other)] = Name(f"{other}={len(definitions)}=tried", _shown(other))
                definitions[changes[Name(other)].key] = new
        return changes

    def _is_to_blame(self, mend: _Mend) -> bool:
        """Some definition can be bent to fit any one error. It takes two to point at it."""
        place = self._places.get(mend.key)
        if place is None or any(step.statement.source != place.source for step in mend.steps):
            return False
        return sum(step.finding.inherited_from is None for step in mend.steps) > 1

    def _blame(self, mend: _Mend) -> None:
        line = self._places[mend.key].line
        for step in mend.steps:
            old = step.finding
            summary = old.summary.removeprefix(carried_on(old, old.inherited_from or 0))
            step.finding = replace(
                old,
                summary=f"This follows from the definition in {unit_of(old)} {line}, and holds once that "
                f"is changed. {summary}",
                correction=mend.equation,
                diagnosis=tuple(slip for slip in old.diagnosis if slip.slip not in _SLIPS_OF_WRITING),
                inherited_from=line,
            )

    def _offer(self, mend: _Mend) -> None:
        first, lines = mend.steps[0], list(dict.fromkeys(str(step.finding.line) for step in mend.steps))
        what = f"{unit_of(first.finding)}s {', '.join(lines)}" if len(lines) > 1 else "this"
        note = f"Defining {mend.equation} instead ({self._place(mend.key, first)}) would mend {what}."
        first.finding = replace(first.finding, notes=(*first.finding.notes, note))


def _shown(key: str) -> str:
    return key.partition("=")[0]
