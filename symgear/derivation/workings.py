"""The stages of one state's derivation. Results are read from these, and analyses build on them."""

from functools import cached_property

from symgear.derivation.closed_forms import ClosedForms
from symgear.derivation.details import Details
from symgear.derivation.drive import Direction
from symgear.derivation.motion import Motion
from symgear.derivation.structure import Structure, classify
from symgear.derivation.writer import Context, Piece, Reading
from symgear.equations import System


class Workings:
    def __init__(self, context: Context, system: System) -> None:
        self.context, self.system, self.train = context, system, context.train
        self.motion = Motion(system, context.numbers[0].ratios)
        self.structure = classify(self.motion)

    @cached_property
    def general(self) -> tuple[Motion, Structure]:
        """The same state for numbers that are free of the given ones' coincidences."""
        motion = Motion(self.system, self.context.general.ratios)
        return motion, classify(motion)

    @cached_property
    def forms(self) -> ClosedForms:
        return ClosedForms(self.context.algebra, self.motion, self.structure)

    @cached_property
    def forward(self) -> Direction:
        return Direction(self.context, self.forms, backwards=False)

    @cached_property
    def backward(self) -> Direction:
        return Direction(self.context, self.forms, backwards=True)

    @cached_property
    def details(self) -> Details:
        return Details(self.context, self.forms, self.forward if self.structure.kind == "drive" else None)

    def ratio(self, reading: Reading = Reading.SPEED, backwards: bool = False) -> Piece:
        """The ratio of a drive; read as a torque it is -μ."""
        return Piece(self.forms, self.forms.ratio, (self.backward if backwards else self.forward).w, reading)
