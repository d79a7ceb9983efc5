"""What all parts of one sheet share."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import count

from sympy import Symbol, symbols

from symgear.analyses.regimes.regimes import Conditions, Regimes
from symgear.analyses.steps.directions import listed_regimes
from symgear.base.names import identifier, printable
from symgear.derivation.derive import Derivation
from symgear.derivation.state import State
from symgear.equations import Train
from symgear.render.figures.figures import Figures as Drawn
from symgear.render.figures.figures import figures
from symgear.render.sheet.content.formulas import Formulas
from symgear.render.sheet.document import Block, Figures, Heading, Math, Name, Number, Text, Token, joined
from symgear.render.sheet.words import Words

N_A, N_B, N_C, T_A, T_B, T_C, I0, ETA0, W = symbols("n_a n_b n_c T_a T_b T_c i_0 eta_0 w")
BASIC_RATIO = Math(I0, "=", "(", N_A, "−", N_C, ")", "/", "(", N_B, "−", N_C, ")")
ROLLING_POWER = Math(T_A, " ", "(", N_A, "−", N_C, ")")
POWER = Math(Symbol("T"), " ", Symbol("n"))


class Subject:
    def __init__(self, derivation: Derivation, language: str, figures: bool) -> None:
        self.derivation, self.gearbox = derivation, derivation.gearbox
        self.states = list(derivation.values())
        self.train: Train = self.states[0].workings.train
        self.words = Words(language, self.train)
        self.formulas = Formulas(self.train)
        self.slips = any(relation.slip is not None for relation in self.train.relations)
        self.with_figures = figures
        self.equation_numbers = count(1)
        self._regimes: dict[str, Regimes | None] = {}

    def typed_names(self) -> dict[str, str]:
        """Where two names take the same form within symbols, both keep that form."""
        gearbox = self.gearbox
        names = {
            *gearbox.shafts,
            *gearbox.sets,
            *gearbox.meshes,
            *gearbox.gears,
            *gearbox.drags,
            *self.train.links,
        }
        forms = {name: identifier(f"x_{name}")[2:] for name in sorted(names)}
        uses = Counter(forms.values())
        # Spaces and single underscores give plain indices, which `check` reads back.
        plain = re.compile(r"[^\W_]+([ _][^\W_]+)*")
        return {form: printable(n) for n, form in forms.items() if uses[form] == 1 and not plain.fullmatch(n)}

    def of_kind(self, *kinds: str) -> list[State]:
        return [state for state in self.states if state.kind in kinds]

    def regimes(self, state: State) -> Regimes | None:
        if state.name not in self._regimes:
            self._regimes[state.name] = listed_regimes(state)
        return self._regimes[state.name]

    def state_heading(self, state: State, aside: Text = ()) -> Iterator[Block]:
        """None for the only state of a gearbox that cannot shift."""
        if len(self.gearbox.states) > 1 or state.engaged:
            closed = self.words("closed_elements", names=joined(map(Name, state.engaged))) * bool(
                state.engaged
            )
            repeats = aside == self.words(state.kind) and self.words.is_called(state.name, state.kind)
            asides = filter(None, (closed, () if repeats else aside))
            yield Heading(2, self.words.state(state.name), joined(asides, "; "))

    def _figures(self, kinds: Iterable[str]) -> Drawn:
        return figures(self.derivation, kinds=kinds, language=self.words.language)

    def figures(self, *kinds: str, one_row: bool = False) -> Iterator[Block]:
        """Those of these that apply."""
        if self.with_figures and (drawn := dict(self._figures(kinds))):
            yield Figures(drawn, one_row)

    def omitted(self, *kinds: str) -> list[str]:
        """Why those of these figures are left out that do not apply."""
        return list(self._figures(kinds).omitted.values())

    def conditions(self, conditions: Conditions) -> Text:
        """Two bounds on one expression come as a range."""
        lows = {c.lhs: c.rhs for c in conditions if c.rel_op == ">"}
        highs = {c.lhs: c.rhs for c in conditions if c.rel_op == "<"}
        both = [middle for middle in lows if middle in highs]
        ranges = [Math(lows[middle], "<", middle, "<", highs[middle]) for middle in both]
        rest = [
            c for c in conditions if c.lhs not in both or c.rhs != (lows if c.rel_op == ">" else highs)[c.lhs]
        ]
        return self.words.listing([*ranges, *rest]) or self.words("always")

    def any_of(self, alternatives: Iterable[Conditions]) -> Text:
        return joined(map(self.conditions, alternatives), f", {self.words.plain('or')} ")


def directions(w: Mapping[Symbol, int | None]) -> Text:
    """w_1 = w_2 = +1, w_3 = -1."""
    groups = {way: [symbol for symbol in w if w[symbol] == way] for way in (1, -1, 0)}
    return joined(
        Math(*(token for symbol in group for token in (symbol, "=")), Number(way, signed=True))
        for way, group in groups.items()
        if group
    )


def chain(left: Token, sides: Iterable[Math], stacked: bool = False) -> Math:
    """An equation within a sentence or a table."""
    return Math(left, *(token for side in sides for token in ("=", *side.tokens)), stacked=stacked)
