"""Slips in the last step: the gearbox is solved rightly, but a result is taken for another."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

from sympy import Expr, Mul, S, Symbol

from symgear.analyses.check.bench import Bench
from symgear.analyses.check.scene import Scene
from symgear.analyses.check.slips import Alteration
from symgear.analyses.check.vocabulary import EFFICIENCY, EFFICIENCY_BACK, RATIO, TORQUE_RATIO, Vocabulary
from symgear.base.names import quoted
from symgear.equations import Relation
from symgear.model.parts import HOUSING


def _taking(slip: str, text: str, formulas: Mapping[str, Expr]) -> Alteration:
    def values(scene: Scene) -> dict[str, object]:
        return {key: scene.of_formula(formula) for key, formula in formulas.items()}

    return Alteration(slip, text, misreading=values)


def _torque_ratio(words: Vocabulary, mu: Expr) -> dict[str, Expr]:
    """Another mu, and the output torque that goes with it."""
    sink = words.torque(words.system.ports[1])
    return {TORQUE_RATIO: mu, sink.name: sink * mu / Symbol(TORQUE_RATIO)}


def of_the_ratio(words: Vocabulary) -> Iterator[Alteration]:
    if words.state.kind != "drive":
        return
    source, sink = words.system.ports[:2]
    n_in, n_out = words.speed(source), words.speed(sink)
    i, mu = Symbol(RATIO), Symbol(TORQUE_RATIO)
    inverted = {n_out.name: n_in * i, **_torque_ratio(words, 1 / mu)}
    yield _taking("upside_down", f"The ratio is upside down: i is {n_in}/{n_out}.", inverted)
    sense = "the output turns against the input if i < 0, and its torque opposes its motion"
    yield _taking(
        "sign_dropped",
        f"A sign is dropped: {sense}.",
        {n_out.name: -n_out, **_torque_ratio(words, -mu)},
    )


def of_planets(words: Vocabulary) -> Iterator[Alteration]:
    for absolute, relative in words.planets.items():
        text = f"The absolute speed {absolute} and that relative to the carrier, {relative}, are mixed up."
        yield _taking("absolute_for_relative", text, {absolute: Symbol(relative), relative: Symbol(absolute)})
    for planet, mate, carrier, ratio in _planet_meshes(words):
        n_mate, n_carrier = words.speed(mate), words.speed(carrier)
        text = f"The absolute speed of {quoted(mate)} is taken for that relative to {quoted(carrier)}."
        both = {planet: n_carrier + ratio * n_mate, words.planets[planet]: ratio * n_mate}
        yield _taking("absolute_for_relative", text, both)
        text = f"The carrier's motion is forgotten: the planet rides on {quoted(carrier)}."
        yield _taking("carrier_forgotten", text, {planet: ratio * n_mate})


def _planet_meshes(words: Vocabulary) -> Iterator[tuple[str, str, str, Expr]]:
    """A planet's speed, its mate, its carrier, and the ratio of planet to mate as seen from there."""
    for relation, ratio in words.train.set_planets.values():
        yield words.train.label(f"n_planet_{relation.name}"), relation.a, relation.c, ratio
    for r in words.train.relations:
        for shaft, mate, ratio in ((r.a, r.b, r.i0), (r.b, r.a, 1 / r.i0)):
            if shaft in words.gearbox.planets and mate != HOUSING:
                yield words.speed(shaft).name, mate, r.c, ratio


def of_efficiency(bench: Bench) -> Iterator[Alteration]:
    words = bench.words
    if words.state.kind != "drive":
        return

    def efficiency(slip: str, text: str, eta: Expr, back: Expr) -> Alteration:
        results = {EFFICIENCY: eta, EFFICIENCY_BACK: back, **_torque_ratio(words, -Symbol(RATIO) * eta)}
        return _taking(slip, text, results)

    text = (
        "The efficiencies are simply multiplied, as if the whole power rolled through every mesh. Only the "
    )
    multiplied = partial(efficiency, "efficiencies_multiplied", text + "rolling power does.")
    ways: tuple[Callable[[Relation], Expr], ...] = (lambda r: r.eta, lambda r: r.etas[0])
    for relations in (bench.active, words.train.relations):
        for way in ways:
            product = Mul(*map(way, relations))
            yield multiplied(product, product)
    text = "The backward efficiency is taken for the forward one, or the other way round."
    yield efficiency("backward_efficiency", text, Symbol(EFFICIENCY_BACK), Symbol(EFFICIENCY))
    yield efficiency("losses_left_out", "The losses are left out: this holds only for eta = 1.", S.One, S.One)


def of_compound_planets(words: Vocabulary, stages: list[list[Relation]]) -> Iterator[Alteration]:
    """Each step of a planet on the input's carrier has a ratio of its own, but they are not in series."""
    source, sink = words.system.ports[:2]
    for stage in (stage for stage in stages if len(stage) == 2 and stage[0].c == source):
        ratios = (r.i0 if r.a in words.gearbox.planets else 1 / r.i0 for r in stage)
        product = Mul(*(1 / (1 - ratio) for ratio in ratios))
        text = (
            "The ratios of the two steps are multiplied as if they were in series, but they share one planet."
        )
        yield _taking("steps_multiplied", text, {words.speed(sink).name: words.speed(source) / product})
