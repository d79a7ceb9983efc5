"""What the printers of all programming languages share."""

import re
import textwrap
from abc import abstractmethod
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from sympy import And, Expr, Or, Symbol

from symgear.base.errors import SymgearError
from symgear.base.numbers import as_float, decimal_text
from symgear.notation.printer import Power, Printer, fraction_parts
from symgear.render.code import comments
from symgear.render.code.identifiers import inert
from symgear.render.code.plan import (
    GUESS,
    SMOOTH_STEP,
    Choose,
    Entry,
    Field,
    Let,
    Loop,
    Plan,
    Reject,
    Routine,
    Statement,
    Status,
    Update,
)

WIDTH = 100
INDENT = "    "


def indented(lines: Iterable[str]) -> list[str]:
    return [line and INDENT + line for line in lines]


def paragraphs(texts: Iterable[str]) -> list[str]:
    """Text made safe for a comment, and wrapped. A formula's further lines are indented."""
    indents = ((text, INDENT if re.match(r"( +where )?\w+ = ", text) else "") for text in texts)
    return [line for text, indent in indents for line in _wrapped(inert(text), WIDTH - 8, indent)]


def _wrapped(text: str, width: int, indent: str = "") -> list[str]:
    return textwrap.wrap(
        text, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def continued(text: str, width: int) -> list[str]:
    """An expression in lines that start with an operator. Products stay whole if they fit."""
    sums = re.sub(r" (\+|-|&&?|\|\|?|and|or) ", " \\1\0", text)
    lines = _wrapped(re.sub(r" ([*/]) ", "\0\\1\0", sums), width)
    if max(map(len, lines)) > width:
        lines = _wrapped(re.sub(r" ([*/]) ", " \\1\0", sums), width)
    return [line.replace("\0", " ") for line in lines]


class CodePrinter(Printer):
    """Arithmetic with one literal for each constant factor, and powers multiplied out."""

    folder: str
    files: tuple[tuple[str, str], ...]
    """Each file's suffix and template."""
    conjunctions: tuple[str, str]
    magnitudes = (Fraction(1, 10**300), Fraction(10**300))

    def __init__(self, plan: Plan) -> None:
        self.plan = plan

    def __call__(self, expression: Expr) -> str:
        if isinstance(expression, And | Or):
            parts = sorted(self.bracket(self(part)) for part in expression.args)
            return f" {self.conjunctions[isinstance(expression, Or)]} ".join(parts)
        if expression.is_Relational:
            return f"{self.sum(expression.lhs)} {expression.rel_op} {self.sum(expression.rhs)}"
        return self.sum(expression)

    def number(self, number: Fraction) -> str:
        if number and not self.magnitudes[0] < abs(number) < self.magnitudes[1]:
            raise SymgearError(
                f"the constant {decimal_text(number)} is beyond the range of the number type. "
                "Use double precision, or split the train."
            )
        return self.literal(number)

    def literal(self, number: Fraction) -> str:
        return repr(as_float(number))

    def unsigned(self, term: Expr) -> str:
        scale, rest = term.as_coeff_Mul()
        above, below = fraction_parts(rest)
        size = abs(Fraction(scale.p, scale.q))
        top = [self.number(size)] * (size != 1 or not above) + [self.factor(*power) for power in above]
        return self.product(top) + (f" / {self._divisor(below)}" if below else "")

    def _divisor(self, below: list[Power]) -> str:
        return self.bracket(self.factors(below)) if len(below) > 1 else self.factors(below)

    def fraction(self, above: list[Power], below: list[Power]) -> str:
        return f"{self.factors(above)} / {self._divisor(below)}"

    def factor(self, base: Expr, exponent: Expr) -> str:
        if base.func == GUESS:
            pattern, bit = base.args
            return self.function(GUESS.__name__, [str(pattern), self.integer(int(bit))])
        return super().factor(base, exponent)

    def symbol(self, symbol: Symbol) -> str:
        return str(symbol.name)

    def bracket(self, text: str) -> str:
        return f"({text})"

    def product(self, factors: list[str]) -> str:
        return " * ".join(factors)

    def power(self, base: str, exponent: Expr) -> str:
        return self.bracket(self.product([base] * int(exponent)))

    def statements(self, body: Iterable[Statement]) -> list[str]:
        lines: list[str] = []
        for statement in body:
            match statement:
                case Let():
                    lines += self.comment(statement.comment) + self.let(statement)
                case Choose():
                    lines += self.choose(statement)
                case Update():
                    lines += self.update(statement)
                case Reject():
                    lines += self.comment(statement.comment) + self.reject(statement)
                case Loop():
                    lines += self.comment(statement.comment) + self.loop(statement)
        return lines

    def about(self, routine: Routine) -> list[str]:
        return paragraphs([*routine.comment, comments.operations([[routine]])])

    def purpose(self, entry: Entry) -> list[str]:
        cost = comments.operations(entry.routines.values())
        arguments = [f"{argument.name}: {argument.comment}" for argument in entry.arguments]
        return paragraphs([" ".join(entry.comment), *arguments, cost])

    @staticmethod
    def each(pattern: str, things: Iterable[Field | Routine]) -> list[str]:
        return [pattern.replace("{}", thing.name) for thing in things]

    def ranges(self) -> list[str]:
        return [self.bracket(self(condition)) for condition in self.plan.ranges]

    def context(self) -> dict[str, Any]:
        """What templates see."""
        shared = {"plan": self.plan, "helpers": self.plan.helpers, "statuses": list(Status)}
        shared["smooth_step"] = SMOOTH_STEP
        return {**shared, "printer": self, "inert": inert, "paragraphs": paragraphs}

    @abstractmethod
    def comment(self, text: str) -> list[str]: ...

    @abstractmethod
    def let(self, statement: Let) -> list[str]: ...

    @abstractmethod
    def choose(self, statement: Choose) -> list[str]: ...

    @abstractmethod
    def update(self, statement: Update) -> list[str]: ...

    @abstractmethod
    def reject(self, statement: Reject) -> list[str]: ...

    @abstractmethod
    def loop(self, statement: Loop) -> list[str]: ...
