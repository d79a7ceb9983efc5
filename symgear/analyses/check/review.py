"""Goes through a derivation line by line, and puts each ruling into words."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial

from symgear.analyses.check.claim import Claim, lone_number
from symgear.analyses.check.conditions import Condition
from symgear.analyses.check.correction import Corrector
from symgear.analyses.check.counterexample import Examples
from symgear.analyses.check.definitions import Step, Tracer, carried_on
from symgear.analyses.check.diagnosis import Doctor, Error
from symgear.analyses.check.judge import RANDOM_POINTS, Judge, Ruling
from symgear.analyses.check.repair import Repairer
from symgear.analyses.check.result import VERDICTS, Comparison, Finding, point_text, value_text
from symgear.analyses.check.scene import Pins
from symgear.analyses.check.statements import Statement
from symgear.analyses.check.tree import Name, show
from symgear.analyses.check.vocabulary import EFFICIENCY, EFFICIENCY_BACK, Vocabulary
from symgear.base.errors import SymgearError
from symgear.base.names import listing, quoted

_ERRORS_REMEMBERED = 8
_MOST_DIAGNOSED = 50
_LONGEST_SUBJECT = 40
_MOST_REGIMES_DIAGNOSED = 6


class Review:
    def __init__(self, words: Vocabulary, own_names: Sequence[Name], statements: Sequence[Statement]) -> None:
        self._words, self._own_names, self._all_statements = words, own_names, statements
        self._statements = [statement for statement in statements if statement.claims]
        self._judge = Judge(words)
        self._doctor, self._examples = Doctor(self._judge), Examples(self._judge)
        self._errors: list[Error] = []
        self._diagnosed = 0

    @cached_property
    def _corrector(self) -> Corrector:
        return Corrector(self._judge, self._own_names)

    def findings(self) -> list[Finding]:
        steps = list(self._steps())
        Tracer(self._words, self._corrector, self._all_statements).trace(steps)
        return [step.finding for step in steps]

    def _rule(self, index: int, claim: Claim) -> Ruling:
        return self._judge.rule(claim, self._near_backward(index, claim))

    def _steps(self) -> Iterator[Step]:
        source = None
        for index, statement in enumerate(self._statements):
            if statement.source != source:
                source, self._errors = statement.source, []
            try:
                rule = partial(self._rule, index)
                rulings = [rule(claim) for claim in statement.claims]
                yield Step(statement, rule, rulings, self._finding(statement, rulings))
            except SymgearError as error:
                raise SymgearError(statement.fault(error)) from None

    def _near_backward(self, index: int, claim: Claim) -> bool:
        """Whether a claim about directions alone goes with one about eta_back, just before or after it."""
        if not claim.has_directions or claim.about_forward_losses or EFFICIENCY_BACK in claim.keys:
            return False
        for others in (reversed(self._statements[:index]), self._statements[index + 1 :]):
            claims = (other for statement in others for other in statement.claims)
            nearest = next((c for c in claims if c.about_forward_losses or EFFICIENCY_BACK in c.keys), None)
            if nearest and not nearest.about_forward_losses:
                return True
        return False

    def _finding(self, statement: Statement, rulings: list[Ruling]) -> Finding:
        links = list(zip(statement.claims, rulings, strict=True))
        claim, ruling = max(links, key=lambda link: VERDICTS.index(link[1].verdict))
        needed = list(
            {condition.text: condition for each in rulings for condition in each.conditions}.values()
        )
        conditions = tuple(condition.text for condition in needed)
        here = None if ruling.verdict in VERDICTS[:2] else self._examples.here(claim, ruling.pins)
        summary = self._summary(claim, ruling, here) + self._provided(claim, needed)
        if len(links) > 1 and ruling.verdict in VERDICTS[3:]:
            summary = f"The step to {show(claim.right)} fails. {summary}"
        elif ruling.verdict == "rounded" and any(each.verdict in VERDICTS[:2] for each in rulings):
            summary = f"The formula is right, and so is the number. {summary}"
        notes = tuple(dict.fromkeys(note for link in links for note in self._notes(*link)))
        place = (statement.source, statement.line, statement.text, statement.read)
        finding = Finding(*place, ruling.verdict, summary, conditions, here, notes=notes)
        with suppress(SymgearError):  # the verdict stands even if numbers grow too large to explain it
            return finding if finding.ok else self._explained(finding, claim, ruling)
        return finding

    def _provided(self, claim: Claim, conditions: Sequence[Condition]) -> str:
        if not conditions:
            return "."
        flow = ", ".join(condition.text for condition in conditions if condition.of_flow)
        parts = [condition.text for condition in conditions if not condition.of_flow]
        parts += [f"the power-flow regime in which {flow}"] * bool(flow)
        is_open = any(c.is_assumed for c in conditions) or (flow and len(self._judge.settings(claim)) > 1)
        return f", given {'; and '.join(parts)}." + " This gearbox meets that." * (not is_open)

    def _summary(self, claim: Claim, ruling: Ruling, here: Comparison | None) -> str:
        at = f" at {point_text(here.at)}" if here and here.at else ""
        if ruling.verdict == "proved":
            return "True for any values"
        if ruling.verdict == "conditional":
            return "True"
        if ruling.verdict == "coincidence":
            return "True for this gearbox's numbers only" + (
                f" ({value_text(here.true)}{at})" if here else ""
            )
        if here is None:
            return "Right for this gearbox" if ruling.verdict == "rounded" else "Not true in general"
        subject = show(claim.left) if len(show(claim.left)) <= _LONGEST_SUBJECT else "the first formula"
        truth = f"{subject} is {value_text(here.true)}{at}"
        if ruling.verdict == "wrong":
            return f"Here {truth}, not {value_text(here.claimed).rpartition(' = ')[2]}"
        return (
            f"Exactly right for this gearbox: {truth}"
            if here.true == here.claimed
            else f"Right to the digits given: {truth}"
        )

    def _notes(self, claim: Claim, ruling: Ruling) -> Iterator[str]:
        words, state = self._words, self._words.state
        if ruling.verdict in VERDICTS[:2] and claim.gap(self._judge.bench.here(ruling.pins)) is None:
            yield "With this gearbox's own numbers, it divides by zero."
        if ruling.by_points:
            yield f"Too long to multiply out, so it was worked out exactly at {RANDOM_POINTS} random points."
        if EFFICIENCY_BACK in claim.keys and state.self_locking:
            yield "The gearbox is self-locking: the output cannot drive, whatever the formula gives."
        if state.kind == "drive" and claim.about_forward_losses and words.workings.forward.flow is None:
            yield "The input cannot drive: the gearbox locks, and the directions are those without losses."
        if any(c.of_flow for c in ruling.conditions) and len(self._judge.settings(claim)) > 1:
            cause = "the missing values" if state.kind == "drive" else "the operating point"
            yield f"Which way the power flows depends on {cause}."
        for name in (name for name in words.results if name in claim.keys):
            yield f"{name} is the gearbox's parameter, except where it stands alone on the left."
        if ruling.verdict == "wrong":
            yield from self._hints(claim)

    def _hints(self, claim: Claim) -> Iterator[str]:
        words = self._words
        for shaft in words.gearbox.shafts:
            torque = words.torque(shaft).name
            if torque in claim.keys and self._judge.bench.anywhere({}).value(torque) == 0:
                relations = (r for r in words.train.relations if shaft in (r.a, r.b, r.c))
                inner = listing(words.train.label(f"T_{r.name}_{shaft}") for r in relations)
                yield (
                    f"{torque} is the torque from outside, and {quoted(shaft)} has none."
                    + f" See {inner}." * bool(inner)
                )
        number = lone_number(claim.right)
        if number and number.value and isinstance(claim.left, Name) and not claim.givens:
            free = [words.speed(port) for port in words.state.free_speeds if claim.left.key in words.speeds]
            if free:
                yield f"To check a speed in numbers, first give one to {listing(map(str, free))}."

    def _explained(self, finding: Finding, claim: Claim, ruling: Ruling) -> Finding:
        self._diagnosed += 1
        if self._diagnosed > _MOST_DIAGNOSED:
            return replace(
                finding, notes=(*finding.notes, f"Only the first {_MOST_DIAGNOSED} errors are explained.")
            )
        pins = self._likeliest_regime(claim, ruling)
        earlier = self._doctor.inherited(claim, pins, self._errors[-_ERRORS_REMEMBERED:])
        # A number is about this gearbox, so no other one can refute it.
        example = (None if claim.is_numeric else self._examples.small(claim)) or finding.here
        finding = replace(finding, counterexample=example, correction=self._correction(claim, pins))
        if earlier:
            self._errors.append(Error(claim, earlier.origin, earlier.causes))
            summary = carried_on(finding, earlier.origin) + finding.summary
            return replace(finding, summary=summary, inherited_from=earlier.origin)
        causes = self._doctor.causes(claim, pins)
        self._errors.append(Error(claim, finding.line, causes))
        slips = self._doctor.slips(claim, pins, causes)
        if (not slips or not isinstance(claim.left, Name)) and (
            repair := Repairer(self._judge, self._own_names).repair(claim, pins)
        ):
            slips, finding = slips or [repair[0]], replace(finding, correction=repair[1])
        return replace(finding, diagnosis=tuple(slips))

    def _likeliest_regime(self, claim: Claim, ruling: Ruling) -> Pins:
        """Where the operating point decides, the first regime in which a known slip explains the claim."""
        if (
            self._words.state.kind == "drive"
            and len(both_ways := self._judge.settings(claim, back=True)) == 1
        ):
            return {**self._judge.pins(claim, both_ways[0]), **ruling.pins}
        settings = self._judge.settings(claim)[:_MOST_REGIMES_DIAGNOSED]
        others = (self._judge.pins(claim, setting) for setting in settings if len(settings) > 1)
        is_open = ruling.verdict == "wrong" and claim.about_forward_losses
        return next((pins for pins in others if is_open and self._doctor.causes(claim, pins)), ruling.pins)

    def _correction(self, claim: Claim, pins: Pins) -> str | None:
        formula = self._corrector.formula(claim, pins)
        if formula and claim.about_forward_losses and len(self._judge.settings(claim)) > 1:
            regime = self._judge.conditions.of_regime(pins)
            texts = [
                c.text
                for c in regime
                if EFFICIENCY in claim.keys or set(c.pins) <= set(self._words.directions)
            ]
            return f"{formula}, with {', '.join(texts)}" if texts and not claim.has_directions else formula
        return formula
