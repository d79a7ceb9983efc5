"""Checks the type of every field and brings its value to one form. Files and Python share this."""

import re
from collections.abc import Callable, Mapping
from dataclasses import MISSING, asdict, fields, is_dataclass
from fractions import Fraction
from types import MappingProxyType
from typing import Any

from symgear.base import limits
from symgear.base.errors import GearboxError, Key, Problem, SymgearError
from symgear.base.names import quoted, suggestion
from symgear.base.numbers import exact, read_number
from symgear.model.parts import Description, Drag, Gear, Mesh, Planet, PlanetarySet, RatioSet, Variator

SET_KINDS = ("simple", "double")
PART_TABLES: dict[str, type] = {"planets": Planet, "gears": Gear, "meshes": Mesh, "drags": Drag}
_REJECTED = object()
_OTHER_WORDS = {"efficiency": "eta", "teeth": "z", "ratio": "i0", "diameter": "d", "title": "name"}


def _shown(raw: object) -> str:
    text = "a table" if isinstance(raw, Mapping) else "a list" if isinstance(raw, list | tuple) else str(raw)
    return quoted(raw[:40]) if isinstance(raw, str) else text[:40]


def _text(raw: object) -> str:
    if isinstance(raw, bool) or not isinstance(raw, str | int):
        raise SymgearError(f'expected a name, found {_shown(raw)}. Write one in quotes, such as "sun".')
    return str(raw).strip()


def _name(raw: object) -> str:
    name = _text(raw)
    if not name:
        raise SymgearError('a name cannot be empty. Write one such as "sun".')
    if len(name) > limits.NAME_LENGTH:
        raise SymgearError(f"a name may have at most {limits.NAME_LENGTH} characters. Shorten it.")
    return name


def _braked_shaft(raw: object) -> str:
    if isinstance(raw, list | tuple):
        raise SymgearError('a brake holds one shaft to the housing. Write only that shaft, such as "ring".')
    return _name(raw)


def _names(raw: object) -> tuple[str, ...]:
    items = raw if isinstance(raw, list | tuple) else [raw]
    if len(items) > limits.ENTRIES:
        raise SymgearError(f"a list may have at most {limits.ENTRIES} entries. Split the gearbox.")
    return tuple(map(_name, items))


def _pair(raw: object) -> tuple[str, ...]:
    if not isinstance(raw, list | tuple) or len(raw) != 2:
        raise SymgearError('expected two names. Write them as ["a", "b"].')
    pair = _names(raw)
    if pair[0] == pair[1]:
        raise SymgearError(f"{quoted(pair[0])} stands twice. Give two different names.")
    return pair


def value(raw: object) -> Fraction | str:
    """An exact number, or the text of a name or an expression."""
    if isinstance(raw, str) and raw.strip():
        number = read_number(raw)
        return raw.strip() if number is None else number
    if isinstance(raw, str | bool | Mapping | list | tuple):
        raise SymgearError(f'expected a number, found {_shown(raw)}. Write one, or a name such as "z_1".')
    return exact(raw)


def _efficiency(raw: object) -> Fraction | str | tuple[Fraction | str, ...]:
    if not isinstance(raw, list | tuple):
        return value(raw)
    if len(raw) != 2:
        raise SymgearError("expected one efficiency or two. Write 0.98 or [0.98, 0.97].")
    pair = tuple(map(value, raw))
    if pair[0] == 0 and isinstance(pair[1], Fraction) and pair[1] > 1:
        raise SymgearError(f"this reads as two efficiencies, 0 and {pair[1]}. Write 0.{pair[1]}.")
    return pair


def _count(raw: object) -> int:
    number = value(raw)
    if isinstance(number, str) or number.denominator != 1 or not 0 < number <= limits.ENTRIES:
        raise SymgearError(f"expected a count, found {_shown(raw)}. Write a whole number such as 3.")
    return int(number)


def _flag(raw: object) -> bool:
    word = str(raw).strip().casefold()
    if word not in ("true", "false"):
        raise SymgearError(f"expected true or false, found {_shown(raw)}. Write one of them.")
    return word == "true"


def _set_kind(raw: object) -> str:
    kind = _name(raw).casefold()
    if kind not in SET_KINDS:
        raise SymgearError(f"unknown kind {quoted(kind)}. {suggestion(kind, SET_KINDS)}")
    return kind


_PART_FIELDS: dict[str, Callable[[object], object]] = {
    **dict.fromkeys(("sun", "ring", "carrier", "shaft"), _name),
    **dict.fromkeys(("shafts", "gears", "machines"), _pair),
    **dict.fromkeys(("z", "d", "z_sun", "z_ring", "z_planet", "i0", "module"), value),
    **dict.fromkeys(("slip", "torque", "viscous"), value),
    **dict.fromkeys(("planets", "count"), _count),
    **dict.fromkeys(("internal", "same_direction"), _flag),
    "eta": _efficiency,
    "kind": _set_kind,
}
_PLAIN_FIELDS = {"name": _text, "input": _name, "output": _name, "ports": _names, "hold": _names}
_PLAIN_TABLES = {"parameters": value, "clutches": _pair, "freewheels": _pair, "brakes": _braked_shaft}


class Cleaner:
    """Turns raw data into a Description, leaving out what is faulty and noting why."""

    def __init__(self) -> None:
        self.problems: list[Problem] = []
        self.dropped: set[Key] = set()
        self.dropped_names: set[str] = set()
        """Every name within a faulty entry."""

    def description(self, raw: Mapping[str, Any]) -> Description:
        given = self._known_keys((), raw, Description)
        clean: dict[str, Any] = {"input": "", "output": ""}
        for key, entry in given.items():
            if key in _PLAIN_FIELDS:
                result = self._attempt((key,), _PLAIN_FIELDS[key], entry)
            elif key == "variator":
                result = self._part((key,), entry, Variator)
            else:
                result = self._table(key, entry)
            if result is not _REJECTED:
                clean[key] = result
        self._note_dropped_names(raw)
        if len(clean.get("sets", ())) + len(clean.get("meshes", ())) > limits.RELATIONS:
            raise _too_many("sets", limits.RELATIONS, "sets and meshes")
        if "states" in clean:
            elements = {*clean.get("clutches", ()), *clean.get("brakes", ())}
            states = {name: _engaged(entry, elements) for name, entry in clean["states"].items()}
            clean["states"] = MappingProxyType(states)
        return Description(**clean)

    def _note_dropped_names(self, raw: Mapping[str, Any]) -> None:
        pending = []
        for table, entries in raw.items():
            if self.dropped & {(table,), (_folded(table),)}:
                pending.append(entries)
            elif isinstance(entries, Mapping):
                pending += [
                    e for name, e in entries.items() if (_folded(table), str(name).strip()) in self.dropped
                ]
        while pending:
            item = pending.pop()
            if isinstance(item, Mapping | list | tuple):
                pending += item.values() if isinstance(item, Mapping) else item
            elif is_dataclass(item):
                pending.append(vars(item))
            else:
                self.dropped_names.add(str(item).strip())

    def _reject(self, key: Key, message: str) -> object:
        self.problems.append(Problem(key, message))
        self.dropped.add(key[:2])
        return _REJECTED

    def _attempt(self, key: Key, read: Callable[[object], object], raw: object) -> object:
        try:
            return read(raw)
        except SymgearError as error:
            return self._reject(key, str(error))

    def _known_keys(self, key: Key, raw: Mapping[str, Any], kind: type) -> dict[str, Any]:
        known = {field.name: field for field in fields(kind)}
        given: dict[str, Any] = {}
        hints = ""
        for written, entry in raw.items():
            word = _folded(written)
            if word not in known:
                hint = suggestion(_OTHER_WORDS.get(word, word), known)
                hints += hint if hint.endswith("?") else ""
                self._reject((*key, str(written)), f"unknown key. {hint}")
            elif word in given:
                self._reject((*key, str(written)), f"{quoted(word)} is given twice. Remove one.")
            elif entry is not None:
                given[word] = entry
        for word, field in known.items():
            required = field.default is MISSING and field.default_factory is MISSING
            if required and word not in given and quoted(word) not in hints:
                self._reject((*key, word), f"this key is missing. Add {word} = {_example(word)}.")
        return given

    def _table(self, table: str, raw: object) -> object:
        if not isinstance(raw, Mapping):
            return self._reject((table,), f"expected named entries. Write [{table}], then name = … lines.")
        most = {"freewheels": limits.FREEWHEELS, "sets": limits.RELATIONS, "meshes": limits.RELATIONS}
        if len(raw) > most.get(table, limits.ENTRIES):
            raise _too_many(table, most.get(table, limits.ENTRIES), table)
        clean: dict[object, object] = {}
        for written, entry in raw.items():
            key = (table, str(written).strip())
            name = self._attempt(key, _name, written)
            if name in clean:
                self._reject(key, "this name is given twice. Rename one.")
            elif name is not _REJECTED and (result := self._entry(key, entry)) is not _REJECTED:
                clean[name] = result
        return MappingProxyType(clean)

    def _entry(self, key: Key, raw: object) -> object:
        table = key[0]
        if isinstance(raw, Mapping) and table in (*_PLAIN_TABLES, "states"):
            return self._reject(key, 'a dot in a name makes a table. Put the name in quotes: "1. gear" = ….')
        if table == "states":
            return self._attempt(key, _state, raw)
        if table in _PLAIN_TABLES:
            return self._attempt(key, _PLAIN_TABLES[table], raw)
        return self._part(key, raw, PART_TABLES.get(table) or _set_class(raw))

    def _part(self, key: Key, raw: object, kind: type) -> object:
        if is_dataclass(raw) and not isinstance(raw, type):
            raw = asdict(raw)
        if not isinstance(raw, Mapping):
            first = fields(kind)[0].name
            return self._reject(key, f"expected a table. Write {{ {first} = {_example(first)}, … }}.")
        given = self._known_keys(key, raw, kind)
        clean = {word: self._attempt((*key, word), _PART_FIELDS[word], raw) for word, raw in given.items()}
        clean = {word: entry for word, entry in clean.items() if entry is not _REJECTED}
        # A part with only an optional field at fault stays, so that its other faults are found too.
        complete = all(field.name in clean for field in fields(kind) if field.default is MISSING)
        return kind(**clean) if complete else _REJECTED


def _folded(key: object) -> str:
    return re.sub(r"[\s-]+", "_", str(key).strip().casefold())


def _example(word: str) -> str:
    read = _PART_FIELDS.get(word, _name)
    if read is value:
        return f'a number, or a name such as "{word}" to keep it a symbol'
    return '["a", "b"]' if read is _pair else '"name of a shaft"'


def _too_many(table: str, most: int, what: str) -> GearboxError:
    return GearboxError([Problem((table,), f"the limit is {most} {what}. Split the gearbox into parts.")])


def _set_class(raw: object) -> type:
    by_ratio = isinstance(raw, Mapping) and {"shafts", "i0"} & set(map(_folded, raw))
    return RatioSet if by_ratio or isinstance(raw, RatioSet) else PlanetarySet


def _state(raw: object) -> tuple[str, ...]:
    return () if raw == "" else _names(raw)


def _engaged(entry: tuple[str, ...], elements: set[str]) -> tuple[str, ...]:
    """Splits "A+B+C" and "A, B, C", unless an element has that very name."""
    split = [[name] if name in elements else re.split(r"[+,;]", name) for name in entry]
    return tuple(dict.fromkeys(piece.strip() for pieces in split for piece in pieces))
