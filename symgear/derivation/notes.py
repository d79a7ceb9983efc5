"""What a reader must know before trusting the formulas of a state."""

from collections.abc import Iterator
from typing import Protocol

from symgear.base.names import listing, quoted
from symgear.derivation.closed_forms import ClosedForms
from symgear.derivation.quantity import Quantity
from symgear.derivation.structure import named
from symgear.derivation.workings import Workings
from symgear.derivation.writer import Piece, Recipe, Writer
from symgear.equations import Relation


class _Coasting(Protocol):
    @property
    def ratio(self) -> Quantity | None: ...


def notes(workings: Workings, coasting: _Coasting | None) -> Iterator[str]:
    context, motion, structure = workings.context, workings.motion, workings.structure
    if structure.idle:
        yield f"Idling at an undetermined speed: {listing(structure.idle)}."
    yield from _coincidence(workings)
    if motion.indeterminate and structure.kind != "locked":
        yield f"Statics cannot split the torque among {named(motion.indeterminate)}."
        if unloaded := [element for element in motion.redundant if isinstance(element, Relation)]:
            yield f"The formulas follow the path that leaves {named(unloaded)} unloaded."
    if structure.kind == "drive":
        yield from _about_the_drive(workings, coasting)
    elif structure.kind == "differential":
        yield "Each w is the sign of that element's rolling power, and depends on the operating point."
    if context.train.freewheels and structure.kind != "drive":
        yield "Freewheels lock or overrun as the operating point demands; solve finds out which."


def _coincidence(workings: Workings) -> Iterator[str]:
    context, train, structure = workings.context, workings.train, workings.structure
    general, usual = workings.general
    if usual.kind == structure.kind and usual.dof == structure.dof:
        return
    if usual.kind == structure.kind:
        otherwise = f"it has the degrees of freedom {usual.dof.kinematic} and {usual.dof.static}"
    else:
        otherwise = f"its kind is {usual.kind}"
    if usual.kind == "drive" and structure.kind != "drive":
        forms = ClosedForms(context.algebra, general, usual)
        piece = Piece(forms, forms.ratio, lambda _: None)
        otherwise += f" with {Writer(context).quantity('i', Recipe([piece], certain=False))!r}"
    what = "tooth counts" if train.gearbox.meshes else "basic ratios"
    yield f"This state rests on the given numbers, which are a special case. For general {what} {otherwise}."


def _about_the_drive(workings: Workings, coasting: _Coasting | None) -> Iterator[str]:
    train, motion, forward, backward = workings.train, workings.motion, workings.forward, workings.backward
    source, sink, *others = motion.system.ports
    if others:
        yield f"The torques are those with no load on {listing(others)}; solve takes any load."
    if locked := [link for link in motion.system.links if link.kind == "freewheel"]:
        yield f"Driving forwards locks {named(locked)}."
    if coasting is not None:
        ratio = coasting.ratio
        result = f"the ratio is {ratio!r}" if ratio else "the gearbox coasts in neutral"
        yield f"When {quoted(sink)} drives, a freewheel changes over and {result}."
    if forward.locks:
        yield f"Self-locking forwards: no torque on {quoted(source)} can turn {quoted(sink)} against a load."
    if backward.locks and coasting is None:
        yield f"Self-locking: no torque on {quoted(sink)} can turn {quoted(source)} against a load."
    if not forward.freewheels_decided:
        yield "Which freewheels lock depends on missing values; the regimes say when this case holds."
    elif not (forward.decided and backward.decided):
        yield "The power directions w depend on values that are missing; the regimes list the cases."
    elif forward.missing_losses and None in (forward.locks, backward.locks):
        yield "The power directions w are those for efficiencies near 1; the regimes list the other cases."
    if not (forward.certain and backward.certain):
        yield "The losses depend on the load sharing or on an idling speed, so eta has no value."
    for direction, shaft in ((forward, source), (backward, sink)):
        if direction.flow and direction.decided and direction.flow.equilibria > 1:
            count = direction.flow.equilibria
            yield f"With {quoted(shaft)} driving there are {count} equilibria; this is the most efficient."
    if train.drags:
        yield (
            "mu and eta leave out drag. eta_drag and the torques include it, while the input turns forwards "
            "with enough load that no mesh reverses; solve takes any load, and finds drags on idling shafts."
        )
