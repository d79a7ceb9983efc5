"""check and check_file."""

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from sympy import Basic, Eq, Expr

from symgear.analyses.check.document import Passage, passages_of_claim, passages_of_file
from symgear.analyses.check.grammar import Chain, ReadingError, parse
from symgear.analyses.check.result import Aside, Findings
from symgear.analyses.check.review import Review
from symgear.analyses.check.scope import Scope, ratio_advice
from symgear.analyses.check.statements import Reader, Statement
from symgear.analyses.check.tree import from_sympy, names_in, show
from symgear.analyses.check.vocabulary import Vocabulary
from symgear.base import limits
from symgear.base.errors import SymgearError
from symgear.base.names import printable, quoted
from symgear.base.storage import read_text
from symgear.derivation.derive import derive
from symgear.files.reader import Source, as_gearbox

Given: TypeAlias = str | Eq | os.PathLike[str]
Let: TypeAlias = Mapping[str, str | Expr] | Iterable[str] | None


def check(
    gearbox: Source, *claims: Given | Iterable[Given], state: str | None = None, let: Let = None
) -> Findings:
    """Judges equations about one state. Each is a text, a SymPy Eq, or the Path of a file of them.

    `let` maps the user's notation to the gearbox's, as in {"S": "zs_A"}.
    """
    loaded = as_gearbox(gearbox)
    found = [entry for number, claim in enumerate(_flattened(claims), 1) for entry in _entries(claim, number)]
    statements = [entry for entry in found if isinstance(entry, Statement)]
    if state is None and len(loaded.states) > 1:
        _refuse_ratios_of_states(statements, loaded.states)
    name = loaded.require_state(state)
    words = Vocabulary(derive(loaded, states=name)[name])
    scope = Scope(words)
    _introduce(scope, let)
    skipped = tuple(entry for entry in found if isinstance(entry, Aside))
    Reader(words, scope, statements).read()
    definitions = tuple(_definition(s, scope) for s in statements if s.defines and not s.claims)
    if not any(statement.claims for statement in statements):
        raise SymgearError(_nothing_to_check(statements, scope))
    findings = tuple(Review(words, scope.own_names, statements).findings())
    return Findings(loaded.name, name, findings, definitions, skipped)


def check_file(
    gearbox: Source, path: str | os.PathLike[str], *, state: str | None = None, let: Let = None
) -> Findings:
    """Judges a whole derivation in a text, Markdown or LaTeX file."""
    return check(gearbox, Path(path), state=state, let=let)


def _refuse_ratios_of_states(statements: list[Statement], states: Iterable[str]) -> None:
    chains = (statement.chain for statement in statements if isinstance(statement.chain, Chain))
    for name in names_in(*(node for chain in chains for side in chain.sides for node in side)):
        if advice := ratio_advice(name.key, states):
            raise SymgearError(f"this gearbox has several states, and one is checked at a time. {advice}")


def _flattened(claims: Iterable[Any]) -> Iterator[Any]:
    for claim in claims:
        yield from claim if isinstance(claim, Iterable) and not isinstance(claim, str | bytes) else [claim]


def _entries(claim: object, number: int) -> Iterator[Statement | Aside]:
    if isinstance(claim, os.PathLike):
        path = Path(claim)
        yield from _of_passages(str(path), passages_of_file(read_text(path), path.suffix))
    elif isinstance(claim, str):
        if len(claim) > limits.FILE_BYTES:
            raise SymgearError(f"a text may have at most {limits.FILE_BYTES} characters. Check it in parts.")
        is_document = "\n" in claim.strip()
        passages = passages_of_file(claim, "") if is_document else passages_of_claim(claim)
        yield from _of_passages(None, passages, None if is_document else number)
    elif isinstance(claim, Eq):
        sides = (from_sympy(claim.lhs),), (from_sympy(claim.rhs),)
        yield Statement(None, number, " = ".join(show(side[0]) for side in sides), Chain(sides))
    else:
        raise SymgearError(
            f"claim {number} is a {type(claim).__name__}, not an equation. "
            "Give a text, a Path or sympy.Eq(left, right, evaluate=False)."
        )


def _of_passages(
    source: str | None, passages: list[Passage], line: int | None = None
) -> Iterator[Statement | Aside]:
    if len(passages) > limits.ENTRIES:
        place = f"{printable(source)}: " if source else ""
        raise SymgearError(
            f"{place}a derivation may have at most {limits.ENTRIES} claims. Check it in parts."
        )
    for passage in passages:
        if passage.skipped:
            yield Aside(source, line or passage.line, passage.text, passage.skipped)
        else:
            yield Statement(source, line or passage.line, passage.text, _chain(passage), passage.continues)


def _chain(passage: Passage) -> Chain | SymgearError:
    try:
        return parse(passage.without_leading_relation)
    except SymgearError as error:
        return error


def _introduce(scope: Scope, let: Let) -> None:
    """A name that the gearbox has too changes its meaning only after all are read, so two can be swapped."""
    pairs = let.items() if isinstance(let, Mapping) else ((text, None) for text in _flattened([let or ()]))
    waiting = []
    for left, right in pairs:
        text = str(left) if right is None else f"{left} = {'0' if isinstance(right, Basic) else right}"
        for passage in passages_of_claim(text) if "=" in text else [Passage(1, text)]:
            statement = Statement(None, 1, passage.text, _chain(passage))
            try:
                if isinstance(statement.chain, SymgearError):
                    raise statement.chain
                if statement.first_name is None or [len(side) for side in statement.chain.sides] != [1, 1]:
                    raise ReadingError("cannot read this notation. Write it as --let S=zs_A.")
                formula = from_sympy(right) if isinstance(right, Basic) else statement.chain.sides[1][0]
                name = scope.prepare(statement.first_name.key, scope.resolve(formula))
            except SymgearError as error:
                raise SymgearError(statement.fault(error)) from None
            waiting.append(name)
            if not scope.is_gearbox_name(name.shown):
                scope.publish(name)
    for name in waiting:
        scope.publish(name)


def _definition(statement: Statement, scope: Scope) -> Aside:
    name = statement.defines
    is_idle = name and name in scope.own_names and name.key not in scope.used
    note = f"Never used. If it was meant as a claim: {scope.hint(name.shown)}" if name and is_idle else ""
    return Aside(statement.source, statement.line, statement.read, note)


def _nothing_to_check(statements: list[Statement], scope: Scope) -> str:
    name = statements[-1].defines if statements else None
    if name is None:
        return "there is no equation to check. Write one such as i = n_in/n_out."
    if name not in scope.own_names:
        return (
            f"there is nothing to check: {quoted(name.shown)} is free, so this only chooses it. Add a claim."
        )
    message = f"unknown symbol {quoted(name.shown)}: this only defines it, so there is nothing to check."
    return statements[-1].fault(ReadingError(f"{message} {scope.hint(name.shown)}", 0))
