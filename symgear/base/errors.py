"""The errors that users see."""

from collections.abc import Iterable
from dataclasses import dataclass

Key = tuple[str, ...]


class SymgearError(ValueError):
    """Bad input. The message names the cause and the fix."""


class NoEquilibriumError(SymgearError):
    """The gearbox cannot run steadily at the given point."""


class FreewheelError(SymgearError):
    """No state of the freewheels fits the given point."""


@dataclass(frozen=True)
class Problem:
    """One fault in a gearbox description, at a key such as ("gears", "sun", "z")."""

    key: Key
    message: str
    line: int | None = None

    def __str__(self) -> str:
        return f"{'.'.join(self.key)}: {self.message}" if self.key else self.message


class GearboxError(SymgearError):
    """Everything that is wrong with a gearbox description."""

    def __init__(self, problems: Iterable[Problem], source: str = "") -> None:
        self.problems = tuple(problems)
        self.source = source
        super().__init__(self.problems, source)

    def __str__(self) -> str:
        return "\n".join(self._place(problem) + str(problem) for problem in self.problems)

    def _place(self, problem: Problem) -> str:
        if not self.source:
            return ""
        return f"{self.source}:{problem.line}: " if problem.line else f"{self.source}: "
