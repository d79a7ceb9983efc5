"""Searches for the fewest elements that do something try them in this order."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import TypeVar

T = TypeVar("T")


def subsets(items: Sequence[T], least: int = 0) -> Iterator[tuple[T, ...]]:
    """Every subset of at least this size, the smallest first."""
    return (subset for size in range(least, len(items) + 1) for subset in combinations(items, size))
