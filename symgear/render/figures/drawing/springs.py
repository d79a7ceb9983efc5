"""Lays a graph out so that distances on paper follow distances in the graph."""

import math
import random
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import combinations

import networkx as nx

from symgear.render.figures.drawing.labels import SIDES
from symgear.render.figures.drawing.scene import XY, Box

Edge = tuple[int, int]
_ROUNDS, _EFFORT, _MOST_NUDGED = 20, 6000, 14
_NUDGES = [(0, 0), *((far * dx, far * dy) for far in (6, 13, 21) for dx, dy in SIDES)]


def layouts(count: int, lengths: Mapping[Edge, float]) -> list[list[XY]]:
    """Several attempts with edges of about these lengths, the clearest first."""
    edges = list(lengths)
    graph = nx.Graph((*edge, {"weight": length}) for edge, length in lengths.items())
    graph.add_nodes_from(range(count))
    hops = dict(nx.all_pairs_dijkstra_path_length(graph))
    apart = max(max(row.values()) for row in hops.values()) / 2 + 1
    pairs = [(a, b, hops[a].get(b, apart)) for a, b in combinations(range(count), 2)]
    attempts = [
        _relaxed(count, pairs, random.Random(seed)) for seed in range(max(3, min(16, _EFFORT // len(pairs))))
    ]
    return sorted(attempts, key=lambda places: _confusion(places, edges))


def _relaxed(count: int, pairs: list[tuple[int, int, float]], chance: random.Random) -> list[XY]:
    """Stress minimisation by stochastic gradient descent, after Zheng, Pawar and Goodman."""
    places = [complex(chance.random(), chance.random()) for _ in range(count)]
    # Far pairs count less in some attempts, which unfolds other crossings.
    power = chance.choice((2, 3, 4))
    weighted = [(a, b, hops, hops**-power) for a, b, hops in pairs]
    chance.shuffle(weighted)
    first = 1 / min(weight for *_, weight in weighted)
    rounds = max(_ROUNDS, 600 // len(pairs))
    for turn in range(rounds):
        rate = first * (0.05 / first) ** (turn / (rounds - 1))
        weighted.reverse()
        for a, b, hops, weight in weighted:
            gap = places[a] - places[b]
            step = gap * (1 - hops / (abs(gap) or 1)) * min(weight * rate, 1) / 2
            places[a] -= step
            places[b] += step
    return [(place.real, place.imag) for place in places]


def _confusion(places: list[XY], edges: Sequence[Edge]) -> float:
    def left_of(edge: Edge, node: int) -> bool:
        (x1, y1), (x2, y2), (x, y) = places[edge[0]], places[edge[1]], places[node]
        return (x2 - x1) * (y - y1) > (y2 - y1) * (x - x1)

    crossings = sum(
        left_of(e, f[0]) != left_of(e, f[1]) and left_of(f, e[0]) != left_of(f, e[1])
        for e, f in combinations(edges, 2)
        if len({*e, *f}) == 4
    )
    return crossings + sum(5 * max(0, 0.65 - math.dist(p, q)) for p, q in combinations(places, 2))


def untangle(shapes: Sequence[Box], edges: Sequence[Edge], places: list[XY]) -> bool:
    """Nudges nodes off each other and off edges that are not theirs. False if some stay in the way."""

    def box(node: int) -> Box:
        (x, y), shape = places[node], shapes[node]
        return Box(x + shape.left, y + shape.top, x + shape.right, y + shape.bottom).grown(3)

    boxes = [box(node) for node in range(len(places))]

    def conflicts_if_put(node: int, at: XY) -> int:
        places[node] = at
        own = boxes[node] = box(node)
        count = sum(map(own.grown(2).meets, boxes)) - 1
        for a, b in edges:
            tested = [other for k, other in enumerate(boxes) if k not in (a, b)] if node in (a, b) else [own]
            count += sum(other.cut_by(places[a], places[b]) for other in tested)
        return count

    for _ in range(3):
        stuck = [node for node, at in enumerate(places) if conflicts_if_put(node, at)]
        if not stuck or len(stuck) > _MOST_NUDGED:
            return not stuck
        for node in stuck:
            x, y = places[node]
            if conflicts_if_put(node, (x, y)):
                options = [(x + dx, y + dy) for dx, dy in _NUDGES]
                conflicts_if_put(node, min(options, key=partial(conflicts_if_put, node)))
    return not any(conflicts_if_put(node, at) for node, at in enumerate(places))


def levelled(places: list[XY], left: int, right: int) -> list[XY]:
    """Turned so that its longest extent is level, and mirrored so that one node is left of another."""
    points = [complex(*place) for place in places]
    middle = sum(points) / len(points)
    moment = sum((point - middle) ** 2 for point in points)
    turn = (moment.conjugate() / abs(moment)) ** 0.5 if abs(moment) > 1e-9 else 1
    points = [(point - middle) * turn for point in points]
    way = 1 if points[left].real <= points[right].real else -1
    return [(way * point.real, point.imag) for point in points]
