"""The order in which to take the unknowns of a sparse system, so that few are open at a time."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TypeVar

import networkx as nx

K = TypeVar("K", bound=Hashable)


def schedule(
    occurrences: Mapping[K, Sequence[Hashable]], loaded: set[Hashable]
) -> list[tuple[K, list[Hashable]]]:
    """Each unknown with the equations that it completes. `occurrences` lists each unknown's equations."""
    keys = list(occurrences)
    equations = [occurrences[key] for key in keys]
    members: dict[Hashable, set[int]] = defaultdict(set)
    for unknown, names in enumerate(equations):
        for name in names:
            members[name].add(unknown)
    order: list[tuple[K, list[Hashable]]] = []
    waiting, reached = set(range(len(keys))), set(loaded)

    def take(unknowns: list[int]) -> None:
        for unknown in unknowns:
            waiting.remove(unknown)
            reached.update(equations[unknown])
            for name in equations[unknown]:
                members[name].remove(unknown)
            order.append((keys[unknown], [name for name in equations[unknown] if not members[name]]))

    def promise(chain: list[int], block: set[int]) -> tuple[int, int, int]:
        """Most progress first. Then meeting a load late: until then all is a multiple of one unknown."""
        unloaded = next(
            (place for place, u in enumerate(chain) if reached.intersection(equations[u])), len(chain)
        )
        return (
            len(block.intersection(chain)),
            unloaded,
            -min(len(members[name]) for name in equations[chain[0]]),
        )

    take(_consequences([min(alone) for alone in members.values() if len(alone) == 1], equations, members))
    for block in _blocks(waiting, equations) if waiting else ():
        while candidates := sorted(block & waiting):
            chains = (_consequences([unknown], equations, members) for unknown in candidates)
            take(max(chains, key=lambda chain: promise(chain, block)))
    return order


def _consequences(
    start: Iterable[int], equations: list[Sequence[Hashable]], members: dict[Hashable, set[int]]
) -> list[int]:
    """The start, then every unknown that is left alone in an equation once those before it are taken."""
    chain = list(dict.fromkeys(start))
    taken = set(chain)
    seen: Counter[Hashable] = Counter()
    for unknown in chain:
        for name in equations[unknown]:
            seen[name] += 1
            if len(members[name]) - seen[name] == 1 and (last := members[name] - taken):
                chain += last
                taken |= last
    return chain


def _blocks(unknowns: set[int], equations: list[Sequence[Hashable]]) -> list[set[int]]:
    """The smallest groups of unknowns that must be solved together, each after those that it needs."""
    # Whole numbers as nodes keep NetworkX's order the same from run to run.
    names = dict.fromkeys(name for unknown in sorted(unknowns) for name in equations[unknown])
    node = {name: -1 - index for index, name in enumerate(names)}
    edges = [(unknown, node[name]) for unknown in sorted(unknowns) for name in equations[unknown]]
    matching = nx.bipartite.hopcroft_karp_matching(nx.Graph(edges), top_nodes=unknowns)
    needs = nx.DiGraph((unknown, matching[equation]) for unknown, equation in edges if equation in matching)
    needs.add_nodes_from(unknowns)
    condensed = nx.condensation(needs)
    return [condensed.nodes[block]["members"] for block in nx.topological_sort(condensed)]
