"""The validated gearbox."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from types import MappingProxyType
from typing import Any

import networkx as nx

from symgear.base.errors import GearboxError, Key, Problem, SymgearError
from symgear.base.names import counted, quoted, suggestion
from symgear.model.display import as_html
from symgear.model.fields import Cleaner
from symgear.model.graph import build_graph
from symgear.model.name_checks import ShaftCheck, forgotten_planets, reference_problems
from symgear.model.parts import DEFAULT_STATE, HOUSING, Description, RatioSet, Value
from symgear.model.symbols import DIRECTIONS, Symbols
from symgear.model.value_checks import value_problems


class Gearbox(Description):
    """A frozen gearbox. Making one checks it, and raises a GearboxError with all that is wrong.

    The keyword arguments are the keys of the gearbox file. Parts may be objects or plain dicts.
    """

    graph: nx.MultiGraph
    shafts: tuple[str, ...]
    """Every turning shaft, ports first."""
    symbols: Symbols
    warnings: tuple[Problem, ...]

    def __init__(self, /, **keys: Any) -> None:
        cleaner = Cleaner()
        clean = cleaner.description(keys)
        clean = replace(clean, states=clean.states or MappingProxyType({DEFAULT_STATE: ()}))
        graph, graph_problems = build_graph(clean)
        symbols = Symbols(clean, tuple(graph))
        references = list(reference_problems(clean, cleaner.dropped))
        shaft_check = ShaftCheck(clean, _contacts(graph))
        misspellings = list(shaft_check.misspellings())
        # Where a part is left out or not understood, its shafts look loose although they are not.
        doubtful = set(cleaner.dropped_names)
        if cleaner.dropped_names or any(
            problem.key[0] == "meshes" for problem in (*references, *graph_problems)
        ):
            doubtful |= {gear.shaft for gear in clean.gears.values()}
            doubtful |= {planet.carrier for planet in clean.planets.values()} | clean.planets.keys()
        loose, warnings = shaft_check.loose_ends(doubtful)
        problems = [*cleaner.problems, *symbols.problems]
        reported = {problem.key for problem in (*problems, *misspellings)}
        problems += [problem for problem in value_problems(clean, symbols) if problem.key not in reported]
        problems += [*references, *misspellings, *graph_problems]
        problems += [problem for problem in loose if problem.key not in reported]
        if problems:
            raise GearboxError(dict.fromkeys(problems))
        carriers = {
            edge["name"]: edge["carrier"] for *_, edge in graph.edges(data=True) if edge["kind"] == "mesh"
        }
        warnings += forgotten_planets(clean, carriers)
        vars(self).update(
            vars(clean),
            graph=nx.freeze(graph),
            shafts=tuple(shaft for shaft in graph if shaft != HOUSING),
            symbols=symbols,
            warnings=tuple(warnings),
        )

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Gearbox is frozen; using() makes a changed copy")

    def __repr__(self) -> str:
        parts = f"{counted(len(self.sets), 'set')}, {counted(len(self.gears), 'gear')}"
        return f"<Gearbox {quoted(self.name)}: {parts}, {counted(len(self.states), 'state')}>"

    def _repr_html_(self) -> str:
        return as_html(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_keys, (self._keys(),)

    def _keys(self) -> dict[str, Any]:
        entries = {field.name: getattr(self, field.name) for field in fields(self)}
        return {key: dict(entry) if isinstance(entry, Mapping) else entry for key, entry in entries.items()}

    def using(
        self,
        *,
        input: str | None = None,
        output: str | None = None,
        hold: str | Iterable[str] = (),
        values: Mapping[str, Value] | None = None,
    ) -> "Gearbox":
        """The same gearbox with other main shafts, with shafts held, or with other values for symbols."""
        held = [hold] if isinstance(hold, str) else list(hold)
        main = [self.input if input is None else input, self.output if output is None else output]
        for shaft in (*main, *held):
            self.require_shaft(shaft)
        keys = self._keys()
        # A main shaft that makes way for a port becomes a port; otherwise it runs unloaded.
        displaced = [
            old for old, new in zip((self.input, self.output), main, strict=True) if new in self.all_ports
        ]
        keys["input"], keys["output"] = main
        keys["ports"] = [shaft for shaft in (*displaced, *self.ports) if shaft not in main]
        keys["hold"] = list(dict.fromkeys([*self.hold, *held]))
        origins = [(self._origin(str(name)), new) for name, new in (values or {}).items()]
        for key, new in sorted(origins, key=lambda entry: entry[0][-1] == "i0"):
            _put(keys, key, new)
        return Gearbox(**keys)

    def _origin(self, name: str) -> Key:
        symbols = self.symbols
        known = {symbol.name: symbols.origins.get(symbol) for symbol in symbols.definitions}
        known |= {written: symbols.origins.get(symbol) for written, symbol in symbols.written.items()}
        if name not in known:
            raise SymgearError(f"there is no symbol {quoted(name)}. {suggestion(name, known)}")
        return known[name] or ("parameters", name)

    def require_shaft(self, shaft: str) -> None:
        if shaft not in self.shafts:
            raise SymgearError(f"there is no turning shaft {quoted(shaft)}. {suggestion(shaft, self.shafts)}")

    def require_state(self, state: str | None) -> str:
        """The state's name, which may be left out where there is only one."""
        if state is None and len(self.states) == 1:
            return next(iter(self.states))
        if state is None:
            raise SymgearError(f"this gearbox has several states; name one. {suggestion('', self.states)}")
        if str(state) not in self.states:
            raise SymgearError(
                f"there is no state {quoted(str(state))}. {suggestion(str(state), self.states)}"
            )
        return str(state)


def _from_keys(keys: dict[str, Any]) -> Gearbox:
    return Gearbox(**keys)


def _contacts(graph: nx.MultiGraph) -> dict[str, int]:
    contacts: Counter[str] = Counter()
    for *_, edge in graph.edges(data=True):
        if edge["kind"] in ("set", "mesh"):
            contacts.update([*edge["shafts"], edge["carrier"]])
        elif edge["kind"] in ("clutch", "freewheel"):
            contacts.update(edge["shafts"])
    return contacts


def _put(keys: dict[str, Any], key: Key, new: Value) -> None:
    if key[0] == "parameters":
        keys["parameters"][key[1]] = new
        return
    owner, (name, field, *direction) = (keys, key) if key[0] == "variator" else (keys[key[0]], key[1:])
    part = owner[name]
    if field == "i0":
        owner[name] = RatioSet(shafts=part.shafts, carrier=part.carrier, i0=new, eta=part.eta)
    elif direction:
        pair = dict(zip(DIRECTIONS, part.eta, strict=True)) | {direction[0]: new}
        owner[name] = replace(part, eta=tuple(pair.values()))
    else:
        owner[name] = replace(part, **{field: new})
