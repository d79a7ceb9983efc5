"""The scenes in which claims about one state are tried. Each is solved once, for all claims."""

import math
import random
from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

from symgear.analyses.check.arithmetic import Arithmetic, Fractions, Functions
from symgear.analyses.check.scene import Mechanism, Pins, Scene, true_mechanism
from symgear.analyses.check.tree import constant
from symgear.analyses.check.vocabulary import PI, Vocabulary, backward, reaction
from symgear.derivation.motion import Speeds
from symgear.equations import Relation
from symgear.solver.factored import TooLargeError

ZERO = constant(0)
_SPARE_VARIABLES = 30
_MOST_RELATIONS_IN_SYMBOLS = 60


class Bench:
    def __init__(self, words: Vocabulary) -> None:
        self.words = words
        self._directions = {key for w in words.directions for key in (w, backward(w))}
        self._scenes: dict[Hashable, Scene] = {}
        self._chance = cache(lambda seed, key: random.Random(f"{seed}/{key}").randrange(1, 2**32))
        unguided, stand_ins = true_mechanism(words), words.symbols.samples[0]

        def lossless(key: str) -> Fraction:
            return stand_ins[words.parameters[key]] if key in words.parameters else Fraction(0)

        self.mechanism = replace(unguided, guide=Scene(words, Fractions(), lossless, {}, unguided))
        self.further_ports = self._further_ports()
        self._fixed: Pins = {
            reaction(port): ZERO for port, loadable in self.further_ports.items() if not loadable
        }
        self.active = [relation for relation in words.train.relations if self._rolls_under_load(relation)]
        still = (relation.w.name for relation in words.train.relations if relation not in self.active)
        self._fixed = {**self._fixed, **{key: ZERO for w in still for key in (w, backward(w))}}
        self._scenes.clear()

    def _further_ports(self) -> dict[str, bool]:
        """The ports that a drive leaves unloaded, and whether each could take a torque."""
        state = self.words.state
        speeds = Speeds(self.words.workings.motion, dict.fromkeys(state.free_speeds, Fraction(1)))
        others = self.words.system.ports[2:] if state.kind == "drive" else ()
        return {port: speeds.of(port) is not None for port in others}

    def _rolls_under_load(self, relation: Relation) -> bool:
        scene, speed = self.anywhere({}), self.words.speed
        rolls = scene.of_formula(speed(relation.a)) != scene.of_formula(speed(relation.c))
        return bool(rolls and scene.value(relation.load.name))

    def scene(self, free: Callable[[str], Fraction], pins: Pins, mechanism: Mechanism | None = None) -> Scene:
        return Scene(self.words, Fractions(), free, {**pins, **self._fixed}, mechanism or self.mechanism)

    def _kept(
        self,
        label: Hashable,
        arithmetic: Arithmetic,
        free: Callable[[str], Any],
        pins: Pins,
        of: Mechanism | None,
    ) -> Scene:
        key = (label, frozenset(pins.items()), of)
        if key not in self._scenes:
            self._scenes[key] = Scene(
                self.words, arithmetic, free, {**pins, **self._fixed}, of or self.mechanism
            )
        return self._scenes[key]

    def anywhere(
        self, pins: Pins, seed: Hashable = 0, mechanism: Mechanism | None = None, keep: bool = True
    ) -> Scene:
        """At large random whole numbers. A w is neither 1 nor -1, so that no regime is favoured."""

        def free(key: str) -> Fraction:
            number = self._chance(seed, key)
            return Fraction((2 + number % 11) * (-1) ** (number // 11) if key in self._directions else number)

        if not keep:
            return self.scene(free, pins, mechanism)
        return self._kept(("anywhere", seed), Fractions(), free, pins, mechanism)

    def here(
        self,
        pins: Pins,
        scales: Mapping[str, Fraction] = {},
        stand_ins: int = 0,
        mechanism: Mechanism | None = None,
    ) -> Scene:
        """At the gearbox's own numbers. Free speeds and torques are arbitrary, times their `scales`."""

        def free(key: str) -> Fraction:
            if key in self.words.parameters:
                value = self.words.symbols.values[self.words.parameters[key]]
                return Fraction(self._chance(stand_ins, key), 2**28) if value is None else value
            if key in self._directions:
                return Fraction(self.anywhere({}).value(key))
            arbitrary = 1 + Fraction(self._chance(0, key) % 2**16, 2**16)
            return Fraction(math.pi) if key == PI else arbitrary * scales.get(key, 1)

        return self._kept(("here", frozenset(scales.items()), stand_ins), Fractions(), free, pins, mechanism)

    @cached_property
    def functions(self) -> Functions:
        words = self.words
        if len(words.train.relations) > _MOST_RELATIONS_IN_SYMBOLS:
            raise TooLargeError
        keys = len(words.parameters) + len(words.speeds) + len(words.torques)
        return Functions(keys + 10 * len(words.directions) + _SPARE_VARIABLES)

    def in_symbols(self, pins: Pins) -> Scene:
        """Raises TooLargeError, now or later, where the formulas are too long to multiply out."""
        self.functions.begin_proof()
        return self._kept("symbols", self.functions, self.functions.variable, pins, None)

    @cached_property
    def operating_keys(self) -> list[str]:
        """The free speeds and torques of the ports."""
        words = self.words
        speeds = [words.speed(port).name for port in words.state.free_speeds]
        return speeds + [reaction(port) for port in words.state.free_torques]
