"""Collects what the checks of one group find."""

from dataclasses import dataclass, field

from sympy import Expr

from symgear.analyses.assembly.answer import Values
from symgear.base.names import listing


@dataclass
class Findings:
    problems: list[str] = field(default_factory=list)
    """Each of them keeps the train from being assembled."""
    unjudged: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def lacks(self, what: str, expression: Expr, values: Values) -> None:
        self.unjudged.append(f"{what} needs a value for {listing(values.lacking(expression))}.")
