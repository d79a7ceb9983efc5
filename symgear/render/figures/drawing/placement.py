"""Places the parts of a circuit on a coarse grid so that their connections are short and straight."""

import math
import random
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Literal

Cell = tuple[int, int]
Shape = Literal["round", "inline", "end", "left", "right"]
_MOST_COLUMNS = 9
_STEPS_PER_PART = 110
_NEIGHBOURS = [(dx, dy) for dx in (-1, 0, 1) for dy in (-1, 0, 1) if dx or dy]


@dataclass(frozen=True)
class Part:
    """A round part is met from any side and an inline one from two opposite sides.

    The others end one net: anywhere, or at the left or right edge.
    """

    kind: str
    name: str
    shape: Shape
    nets: tuple[Hashable, ...]


def members(parts: Sequence[Part]) -> dict[Hashable, list[int]]:
    nets: dict[Hashable, list[int]] = {}
    for index, part in enumerate(parts):
        for net in part.nets:
            nets.setdefault(net, []).append(index)
    return nets


class Placement:
    """Simulated annealing, seeded so that the same circuit always looks the same."""

    def __init__(self, parts: Sequence[Part], seed: int) -> None:
        self._parts, self._chance = parts, random.Random(seed)
        nets = members(parts)
        self._nets = [[nets[net] for net in part.nets] for part in parts]
        self._round = [part.shape == "round" for part in parts]
        inline = sum(part.shape == "inline" for part in parts)
        self._columns = max(3, min(_MOST_COLUMNS, 2 * sum(self._round) + 1 + (inline > 0) + (inline > 3)))
        self._rows = max(5, math.ceil((1.5 * len(parts) + 3 * sum(self._round)) / self._columns))
        self._cells: list[Cell] = []
        self._owners: dict[Cell, int] = {}
        for index in range(len(parts)):
            grid = ((x, y) for x in range(self._columns) for y in range(self._rows))
            cell = self._chance.choice([c for c in grid if c not in self._owners and self._allows(index, c)])
            self._cells.append(cell)
            self._owners[cell] = index

    def _allows(self, index: int, cell: Cell) -> bool:
        shape, last = self._parts[index].shape, self._columns - 1
        first, last = {"left": (0, 0), "right": (last, last)}.get(shape, (1, last - 1))
        return first <= cell[0] <= last and 0 <= cell[1] < self._rows

    def _cost(self, index: int) -> float:
        cells, cost = self._cells, 0.0
        x, y = cells[index]
        for net in self._nets[index]:
            xs, ys = {cells[k][0] for k in net}, {cells[k][1] for k in net}
            cost += max(xs) - min(xs) + 1.15 * (max(ys) - min(ys)) + 0.6 * min(len(xs), len(ys))
        if self._round[index]:
            cost += 0.5 * abs(y - self._rows // 2)
            for dx, dy in _NEIGHBOURS:
                other = self._owners.get((x + dx, y + dy))
                cost += 4 if other is not None and self._round[other] else 0

        return cost

    def _swap(self, one: Cell, other: Cell) -> None:
        moved = [
            (self._owners.pop(cell), to) for cell, to in ((one, other), (other, one)) if cell in self._owners
        ]
        for index, cell in moved:
            self._cells[index], self._owners[cell] = cell, index

    def settled(self) -> list[Cell]:
        chance, steps = self._chance.random, _STEPS_PER_PART * len(self._parts)
        for step in range(steps):
            heat = 2.0 * 0.03 ** (step / steps)
            index, reach = int(chance() * len(self._parts)), 9 if chance() < 0.3 else 3
            here = self._cells[index]
            there = (
                here[0] + int(chance() * reach) - reach // 2,
                here[1] + int(chance() * reach) - reach // 2,
            )
            other = self._owners.get(there)
            if (
                there == here
                or not self._allows(index, there)
                or not (other is None or self._allows(other, here))
            ):
                continue
            moved = [index] if other is None else [index, other]
            before = sum(map(self._cost, moved))
            self._swap(here, there)
            if sum(map(self._cost, moved)) - before > -heat * math.log(1 - chance()):
                self._swap(here, there)
        return self._cells
