"""The elements' ratios, efficiencies and drags as exact numbers."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from symgear.base.arithmetic import evaluate
from symgear.equations import Friction, Relation, Train
from symgear.model.symbols import Point

ZERO, ONE = Fraction(0), Fraction(1)


@dataclass(frozen=True)
class Numbers:
    ratios: dict[Relation, Fraction]
    etas: dict[Relation, tuple[Fraction, Fraction]]
    slips: dict[Relation, Fraction]
    """Only those that are not zero."""
    drags: dict[Friction, tuple[Fraction, Fraction]]
    """The constant and the viscous part."""

    @classmethod
    def at(cls, train: Train, point: Point) -> "Numbers":
        relations = train.relations
        slips = {r: evaluate(r.slip, point) for r in relations if r.slip is not None}
        return cls(
            {r: evaluate(r.i0, point) for r in relations},
            {r: (evaluate(r.etas[0], point), evaluate(r.etas[1], point)) for r in relations},
            {r: slip for r, slip in slips.items() if slip},
            {drag: (evaluate(drag.torque, point), evaluate(drag.viscous, point)) for drag in train.drags},
        )

    def ideal(self) -> "Numbers":
        """The same ratios with no loss in the gears."""
        return Numbers(self.ratios, dict.fromkeys(self.etas, (ONE, ONE)), {}, self.drags)

    def lossless(self, relation: Relation) -> bool:
        return self.etas[relation] == (ONE, ONE) and relation not in self.slips

    def torque_ratio(self, relation: Relation, w: int) -> Fraction:
        """i0 η0^w."""
        ratio, (forward, backward) = self.ratios[relation], self.etas[relation]
        return ratio * forward if w > 0 else ratio / backward if w < 0 else ratio

    def speed_ratio(self, relation: Relation, w: int) -> Fraction:
        """i0 with the driven wheel lagging."""
        slip = self.slips.get(relation)
        return self.ratios[relation] / (1 - slip) ** w if slip else self.ratios[relation]

    def speed_ratios(self, w: Mapping[Relation, int]) -> dict[Relation, Fraction]:
        return {relation: self.speed_ratio(relation, w.get(relation, 0)) for relation in self.ratios}
