"""The plan in Python, for single numbers and for NumPy arrays."""

from collections.abc import Sequence

from sympy import Expr, Symbol

from symgear.render.code.identifiers import inert
from symgear.render.code.language import INDENT, WIDTH, CodePrinter, continued, indented
from symgear.render.code.plan import (
    ROUNDING,
    Choose,
    Entry,
    Let,
    Loop,
    Reject,
    Routine,
    Update,
    Values,
    expressions,
)

_ROOM = WIDTH - 3 * len(INDENT)


class PythonPrinter(CodePrinter):
    folder = "python"
    files = ((".py", "module.py.j2"),)
    conjunctions = ("and", "or")
    real = "float"
    """The annotation of a value inside a routine."""

    def symbol(self, symbol: Symbol) -> str:
        return f"_{symbol.name}" if symbol == ROUNDING else str(symbol.name)

    def function(self, name: str, arguments: list[str]) -> str:
        return super().function("abs" if name == "magnitude" else f"_{name}", arguments)

    def comment(self, text: str) -> list[str]:
        return [f"# {inert(text)}"] if text else []

    @staticmethod
    def line(head: str, text: str, tail: str = "") -> list[str]:
        if len(head + text + tail) <= _ROOM:
            return [head + text + tail]
        return [f"{head}(", *indented(continued(text, _ROOM)), f"){tail}"]

    def listed(self, head: str, items: Sequence[str], tail: str) -> list[str]:
        if len(whole := head + ", ".join(items) + tail) <= _ROOM:
            return [whole]
        return [head, *indented(line for item in items for line in continued(f"{item},", _ROOM)), tail]

    def _assignments(self, values: Values) -> list[str]:
        return [line for name, value in values.items() for line in self.line(f"{name} = ", self(value))]

    def _branch(self, keyword: str, condition: Expr, lines: list[str]) -> list[str]:
        return [*self.line(f"{keyword} ", self(condition), ":"), *indented(lines)]

    def let(self, statement: Let) -> list[str]:
        annotation = f": {self.real}" if statement.changes else ""
        return self.line(f"{statement.name}{annotation} = ", self(statement.value))

    def choose(self, statement: Choose) -> list[str]:
        lines = []
        for index, (condition, values) in enumerate(statement.cases):
            lines += self._branch("elif" if index else "if", condition, self._assignments(values))
        return [*lines, "else:", *indented(self._assignments(statement.otherwise))]

    def update(self, statement: Update) -> list[str]:
        lines = self._assignments(statement.values)
        return lines if statement.condition is None else self._branch("if", statement.condition, lines)

    def reject(self, statement: Reject) -> list[str]:
        action = f"raise GearboxError(Status.{statement.status.name})" if statement.status else "continue"
        return self._branch("if", statement.condition, [action])

    def loop(self, statement: Loop) -> list[str]:
        used = any(each.has(statement.index) for each in expressions(statement.body))
        return [
            f"for {statement.index if used else '_'} in range({statement.count}):",
            *indented(self.statements(statement.body)),
        ]

    def results(self, routine: Routine) -> dict[str, str]:
        return {name: "math.nan" if value is None else self(value) for name, value in routine.results.items()}

    def body(self, entry: Entry, routine: Routine) -> list[str]:
        results = self.results(routine)
        if entry.scalar:
            end = self.line("return ", *results.values())
        else:
            end = self.listed(f"return {entry.name.title()}(", [f"{k}={v}" for k, v in results.items()], ")")
        return indented(self.statements(routine.body) + end)

    def result_type(self, entry: Entry, scalar: str = "float") -> str:
        return scalar if entry.scalar else entry.name.title()

    def routine_head(self, entry: Entry, routine: Routine, returns: str) -> list[str]:
        parameters = ["cal: Calibration"] * entry.calibrated + [
            f"{a.name}: {self.real}" for a in entry.arguments
        ]
        return self.listed(f"def _{routine.name}(", parameters, f") -> {returns}:")

    def entry_head(self, entry: Entry, state: str, number: str, returns: str) -> list[str]:
        parameters = [f"state: {state}", *(f"{argument.name}: {number}" for argument in entry.arguments)]
        if entry.calibrated:
            parameters += ["*", "cal: Calibration" + " = DEFAULT_CALIBRATION" * self.has_defaults]
        return self.listed(f"def {entry.name}(", parameters, f") -> {returns}:")

    @property
    def has_defaults(self) -> bool:
        return all(field.default is not None for field in self.plan.calibration)


class NumpyPrinter(PythonPrinter):
    """Every branch is computed, and masks choose.

    `status` keeps the first failure of each point, and `fits` marks the points that agree with a pattern.
    """

    files = ((".py", "numpy.py.j2"),)
    conjunctions = ("&", "|")
    real = "Any"

    def choose(self, statement: Choose) -> list[str]:
        lines = self.listed("case = _case(", [self(condition) for condition, _ in statement.cases], ")")
        for name, otherwise in statement.otherwise.items():
            options = [self(values[name]) for _, values in statement.cases]
            lines += self.listed(f"{name} = _pick(", ["case", *options, self(otherwise)], ")")
        return lines

    def update(self, statement: Update) -> list[str]:
        if statement.condition is None:
            return super().update(statement)
        lines = self.line("keep = ", f"fits & {self.bracket(self(statement.condition))}")
        for name, value in statement.values.items():
            lines += self.listed(f"{name} = np.where(", ["keep", self(value), name.name], ")")
        return lines

    def reject(self, statement: Reject) -> list[str]:
        condition = self(statement.condition)
        if statement.status is None:
            return self.listed("fits = _unless(", ["fits", condition], ")")
        return self.listed("status = _fail(", ["status", condition, f"Status.{statement.status.name}"], ")")

    def loop(self, statement: Loop) -> list[str]:
        if not any(isinstance(each, Update) and each.condition is not None for each in statement.body):
            return super().loop(statement)
        head, *body = super().loop(statement)
        return [head, f"{INDENT}fits: Any = True", *body]

    def body(self, entry: Entry, routine: Routine) -> list[str]:
        end = self.listed("return status, [", list(self.results(routine).values()), "]")
        return indented(["status: Any = Status.OK.value", *self.statements(routine.body), *end])
