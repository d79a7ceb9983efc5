"""The plan in C99."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from sympy import Expr, Symbol

from symgear.base.numbers import decimal_text, exact_text
from symgear.render.code.identifiers import inert
from symgear.render.code.language import INDENT, WIDTH, CodePrinter, continued, indented
from symgear.render.code.plan import Choose, Entry, Let, Loop, Plan, Reject, Routine, Status, Update, Values

_FLOAT_DIGITS = 9
_SHORT_FRACTION = 10**6


class CPrinter(CodePrinter):
    folder = "c"
    files = ((".h", "header.h.j2"), (".c", "source.c.j2"))
    conjunctions = ("&&", "||")

    def __init__(self, plan: Plan, real: str) -> None:
        super().__init__(plan)
        self.real = real
        if real == "float":
            self.magnitudes = (Fraction(1, 10**37), Fraction(10**38))

    def context(self) -> dict[str, Any]:
        names = {"real": self.real, "prefix": self.plan.prefix, "PREFIX": self.plan.prefix.upper()}
        return super().context() | names

    def literal(self, number: Fraction) -> str:
        if self.real == "double":
            return super().literal(number)
        text = decimal_text(number, _FLOAT_DIGITS)
        return f"{text}f" if "." in text or "e" in text else f"{text}.0f"

    def integer(self, number: int) -> str:
        return f"{number}u"

    def symbol(self, symbol: Symbol) -> str:
        return str(symbol.name).replace(".", "->")

    def status(self, status: Status) -> str:
        return f"{self.plan.prefix.upper()}_{status.name}"

    def comment(self, text: str) -> list[str]:
        return [f"/* {inert(text)} */"] if text else []

    def assign(self, target: str, value: Expr | None) -> list[str]:
        if value is None:
            return [f"{target} = {self.number(Fraction(0))}; /* statics cannot tell */"]
        first, *others = continued(f"{target} = {self(value)};", WIDTH - 3 * len(INDENT))
        return [first + self._exactly(value), *indented(others)]

    def _exactly(self, value: Expr) -> str:
        """The fraction behind a rounded constant."""
        scale = value.as_coeff_Mul()[0]
        number = Fraction(scale.p, scale.q)
        rounded = (number * _SHORT_FRACTION).denominator > 1
        short = max(abs(number.numerator), number.denominator) < _SHORT_FRACTION
        return f" /* {exact_text(number)} */" if rounded and short else ""

    def _assignments(self, values: Values) -> list[str]:
        return [line for name, value in values.items() for line in self.assign(name.name, value)]

    def _branch(self, opening: str, condition: Expr, lines: list[str]) -> list[str]:
        first, *others = continued(f"{opening} ({self(condition)}) {{", WIDTH - 3 * len(INDENT))
        return [first, *indented(indented(others)), *indented(lines)]

    def let(self, statement: Let) -> list[str]:
        constant = "" if statement.changes else "const "
        return self.assign(f"{constant}{self.real} {statement.name}", statement.value)

    def choose(self, statement: Choose) -> list[str]:
        lines = [f"{self.real} {name};" for name in statement.otherwise]
        for index, (condition, values) in enumerate(statement.cases):
            lines += self._branch("} else if" if index else "if", condition, self._assignments(values))
        return [*lines, "} else {", *indented(self._assignments(statement.otherwise)), "}"]

    def update(self, statement: Update) -> list[str]:
        lines = self._assignments(statement.values)
        return (
            lines if statement.condition is None else [*self._branch("if", statement.condition, lines), "}"]
        )

    def reject(self, statement: Reject) -> list[str]:
        action = f"return {self.status(statement.status)};" if statement.status else "continue;"
        return [*self._branch("if", statement.condition, [action]), "}"]

    def loop(self, statement: Loop) -> list[str]:
        index = statement.index
        head = f"for (unsigned int {index} = 0u; {index} < {statement.count}u; ++{index}) {{"
        return [head, *indented(self.statements(statement.body)), "}"]

    def body(self, entry: Entry, routine: Routine) -> list[str]:
        lines = self.statements(routine.body)
        lines += [""] * bool(lines)
        for name, value in routine.results.items():
            lines += self.assign("*result" if entry.scalar else f"result->{name}", value)
        return indented([*lines, f"return {self.status(routine.status)};"])

    def result_type(self, entry: Entry) -> str:
        return self.real if entry.scalar else f"{self.plan.prefix}_{entry.name}_t"

    def _parameters(self, entry: Entry, routine: Routine | None) -> dict[str, str]:
        """Each name with its type. A routine takes only what it uses."""
        prefix, used = self.plan.prefix, {symbol.name for symbol in routine.symbols} if routine else None
        parameters = {"cal": f"const {prefix}_calibration_t *"} if (routine or entry).calibrated else {}
        parameters |= {} if routine else {"state": f"{prefix}_state_t "}
        parameters |= {a.name: f"{self.real} " for a in entry.arguments if used is None or a.name in used}
        return parameters | {"result": f"{self.result_type(entry)} *"}

    def signature(self, entry: Entry, routine: Routine | None = None) -> str:
        prefix = self.plan.prefix
        head = (
            f"static {prefix}_status_t {routine.name}"
            if routine
            else f"{prefix}_status_t {prefix}_{entry.name}"
        )
        return self.listed(
            f"{head}(", [kind + name for name, kind in self._parameters(entry, routine).items()], ")"
        )

    def call(self, entry: Entry, routine: Routine) -> str:
        names = ["&value" if name == "result" else name for name in self._parameters(entry, routine)]
        return f"{routine.name}({', '.join(names)})"

    @staticmethod
    def listed(head: str, items: Sequence[str], tail: str, separator: str = ",") -> str:
        """On one line, or else filled into lines that align with the first item."""
        lines = [head + items[0]]
        for item in items[1:]:
            if len(f"{lines[-1]}{separator} {item}{tail}") <= WIDTH:
                lines[-1] += f"{separator} {item}"
            else:
                lines[-1] += separator
                lines.append(" " * len(head) + item)
        return "\n".join(lines) + tail

    def numbers(self, values: Sequence[Fraction], count: int) -> list[str]:
        return [self.number(value) for value in (*values, *[Fraction(0)] * (count - len(values)))]
