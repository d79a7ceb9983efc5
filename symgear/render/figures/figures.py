"""The public entry to figures."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from html import escape

from sympy import Symbol

from symgear.base.errors import SymgearError
from symgear.base.names import printable, quoted, suggestion
from symgear.base.numbers import given_number
from symgear.base.units import read_speed, read_torque
from symgear.derivation.derive import Derivation, derive
from symgear.files.reader import Source
from symgear.model.parts import Value
from symgear.render.figures.brandenberger import brandenberger_figure
from symgear.render.figures.canvas import Figure
from symgear.render.figures.drawing.labels import CrowdedError
from symgear.render.figures.efficiency import efficiency_figure
from symgear.render.figures.graph import graph_figure
from symgear.render.figures.kutzbach import kutzbach_figure
from symgear.render.figures.lever import lever_figure
from symgear.render.figures.power import power_figure
from symgear.render.figures.subject import MOST_RELATIONS, Choices, OmittedError, Subject
from symgear.render.figures.variator import split_figure
from symgear.render.figures.wolf import wolf_figure
from symgear.render.figures.words import Words

KINDS: dict[str, Callable[[Subject], Figure]] = {
    "wolf": wolf_figure,
    "graph": graph_figure,
    "lever": lever_figure,
    "kutzbach": kutzbach_figure,
    "power": power_figure,
    "brandenberger": brandenberger_figure,
    "efficiency": efficiency_figure,
    "variator": split_figure,
}


class Figures(Mapping[str, Figure]):
    """The figures that apply, by kind. Each is drawn when it is first asked for."""

    def __init__(self, subject: Subject, kinds: Iterable[str]) -> None:
        self._subject, self._kinds = subject, tuple(dict.fromkeys(kinds))
        self._outcomes: dict[str, Figure | str] = {}

    def _outcome(self, kind: str) -> Figure | str:
        if kind not in self._outcomes:
            self._outcomes[kind] = _attempt(self._subject, kind)
        return self._outcomes[kind]

    def __getitem__(self, kind: str) -> Figure:
        if kind not in self._kinds:
            raise KeyError(kind)
        outcome = self._outcome(kind)
        if isinstance(outcome, str):
            raise KeyError(f"{kind} is left out. {outcome}")
        return outcome

    def __iter__(self) -> Iterator[str]:
        return (kind for kind in self._kinds if isinstance(self._outcome(kind), Figure))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    @property
    def omitted(self) -> Mapping[str, str]:
        """For each kind that is left out, the reason."""
        return {kind: reason for kind in self._kinds if isinstance(reason := self._outcome(kind), str)}

    def __repr__(self) -> str:
        reasons = (f"{kind}: left out. {reason}" for kind, reason in self.omitted.items())
        return "\n".join([*(f"{kind}: {figure.caption}" for kind, figure in self.items()), *reasons])

    def _repr_html_(self) -> str:
        shown = (
            f"<figure>{f.svg()}<figcaption>{escape(f.caption)}</figcaption></figure>" for f in self.values()
        )
        reasons = (f"<p><code>{kind}</code>: {escape(reason)}</p>" for kind, reason in self.omitted.items())
        return "\n".join([*shown, *reasons])


def _attempt(subject: Subject, kind: str) -> Figure | str:
    try:
        if len(subject.train.relations) > MOST_RELATIONS and kind != "variator":
            raise CrowdedError
        return KINDS[kind](subject)
    except OmittedError as reason:
        return printable(str(reason))
    except CrowdedError:
        return subject.words("crowded")
    except OverflowError:
        return subject.words("extreme")


def figures(
    gearbox: Source | Derivation,
    *,
    kinds: Iterable[str] | None = None,
    state: str | None = None,
    parameter: str | None = None,
    sweep: tuple[Value, Value] | None = None,
    speeds: Mapping[str, Value] | None = None,
    torques: Mapping[str, Value] | None = None,
    language: str = "en",
) -> Figures:
    """The figures of a gearbox or a derivation.

    The efficiency is drawn against `parameter`, between the two values of `sweep`. `speeds` (rpm) and
    `torques` (N·m) choose the operating point, as for `solve`.
    """
    derivation = gearbox if isinstance(gearbox, Derivation) else derive(gearbox)
    loaded = derivation.gearbox
    wanted = list(KINDS if kinds is None else [kinds] if isinstance(kinds, str) else kinds)
    for kind in wanted:
        if kind not in KINDS:
            raise SymgearError(f"there is no figure {quoted(str(kind))}. {suggestion(str(kind), KINDS)}")
    if state is not None or speeds or torques:
        state = loaded.require_state(
            next(iter(derivation)) if state is None and len(derivation) == 1 else state
        )
    if not derivation or (state is not None and state not in derivation):
        derivation = derive(loaded)
    for shaft in speeds or ():
        loaded.require_shaft(str(shaft))
    choices = Choices(
        state,
        None if parameter is None else _parameter(derivation, str(parameter)),
        None if sweep is None else _sweep(derivation, sweep, parameter),
        {str(shaft): read_speed(speed) for shaft, speed in (speeds or {}).items()},
        {str(shaft): read_torque(torque) for shaft, torque in (torques or {}).items()},
    )
    return Figures(Subject(derivation, choices, Words(language)), wanted)


def _parameter(derivation: Derivation, name: str) -> str:
    symbols = derivation.gearbox.symbols
    known = {s.name: s.name for s in symbols.definitions} | {
        typed: s.name for typed, s in symbols.written.items()
    }
    if name not in known:
        raise SymgearError(f"there is no symbol {quoted(name)}. {suggestion(name, known)}")
    return str(known[name])


def _sweep(
    derivation: Derivation, ends: tuple[Value, Value], parameter: str | None
) -> tuple[Fraction, Fraction]:
    if parameter is None:
        raise SymgearError("a sweep needs its parameter. Name one, such as eta_A or z_5.")
    listed = ends if isinstance(ends, tuple | list) else ()
    values = [given_number(end) for end in listed]
    numbers = sorted(value for value in values if value is not None)
    if len(values) != 2 or len(set(numbers)) != 2:
        raise SymgearError("a sweep runs between two different numbers, such as 0.9 and 1.")
    symbols, swept = derivation.gearbox.symbols, Symbol(_parameter(derivation, str(parameter)))
    share = symbols.roles.get(swept) in ("eta", "slip") and swept in symbols.slots.values()
    if share and not 0 <= numbers[0] < numbers[1] <= 1:
        raise SymgearError(f"{quoted(parameter)} is at least 0 and at most 1. Sweep it within that range.")
    return numbers[0], numbers[1]
