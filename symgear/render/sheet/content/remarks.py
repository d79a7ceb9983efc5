"""Why a state is of its kind, and what a reader must know before trusting its formulas.

These are the engine's notes, worded in the sheet's language. A test keeps the two in step.
"""

from collections.abc import Iterator

from symgear.derivation.state import State
from symgear.derivation.structure import holding
from symgear.equations import Relation
from symgear.render.sheet.content.subject import Subject, chain
from symgear.render.sheet.document import Math, Name, Number, Text


def reason(subject: Subject, state: State) -> Text:
    """Nothing for a drive, whose ratio says it all."""
    words, motion = subject.words, state.workings.motion
    source, sink = state.equations.ports[:2]
    shafts = {"source": Name(source), "sink": Name(sink)}
    if state.kind == "differential":
        return words(
            "is_differential", speeds=words.names(state.free_speeds), torques=words.names(state.free_torques)
        )
    if state.kind in ("locked", "output_held"):
        causes = holding(motion, source if state.kind == "locked" else sink)
        return words(f"is_{state.kind}", elements=words.elements(causes), **shafts)
    return words("is_neutral", **shafts) if state.kind == "neutral" else ()


def remarks(subject: Subject, state: State) -> list[Text]:
    return [*on_structure(subject, state), *on_losses(subject, state)]


def on_structure(subject: Subject, state: State) -> Iterator[Text]:
    words, motion = subject.words, state.workings.motion
    if state.idle:
        yield words("idle", names=words.names(state.idle))
    _, usual = state.workings.general
    if usual.kind != state.kind:
        yield words("special_kind", kind=words(usual.kind))
    elif usual.dof != state.dof:
        yield words("special_freedom", **usual.dof._asdict())
    if motion.indeterminate and state.kind != "locked":
        yield words("indeterminate", elements=words.elements(motion.indeterminate))
        if unloaded := [element for element in motion.redundant if isinstance(element, Relation)]:
            yield words("unloaded_path", elements=words.elements(unloaded))
    if state.kind == "drive":
        if others := state.equations.ports[2:]:
            yield words("no_load_on", names=words.names(others))
        if locked := [link for link in state.equations.links if link.kind == "freewheel"]:
            yield words("forward_locks_freewheel", elements=words.elements(locked))
    elif subject.train.freewheels:
        yield words("freewheels_vary")


def on_losses(subject: Subject, state: State) -> Iterator[Text]:
    words = subject.words
    if state.kind == "differential":
        yield words("w_varies")
    if state.kind != "drive":
        return
    forward, backward = state.workings.forward, state.workings.backward
    source, sink = map(Name, state.equations.ports[:2])
    if state.coasting is not None:
        ratio = state.coasting.ratio
        if ratio is None:
            yield words("coasting_free", sink=sink)
        else:
            value = [] if ratio.exact is None or ratio.formula.is_number else [Math(Number(ratio.exact))]
            yield words("coasting_ratio", sink=sink, ratio=chain(ratio.expanded(), value))
    if forward.locks:
        yield words("self_locking_forward", source=source, sink=sink)
    if state.self_locking:
        yield words("self_locking", source=source, sink=sink)
    if not forward.freewheels_decided:
        yield words("freewheels_undecided")
    elif not (forward.decided and backward.decided):
        yield words("w_undecided")
    elif forward.missing_losses and None in (forward.locks, backward.locks):
        yield words("w_near_one")
    if not (forward.certain and backward.certain):
        yield words("uncertain")
    for direction, shaft in ((forward, source), (backward, sink)):
        if direction.flow and direction.decided and direction.flow.equilibria > 1:
            yield words("equilibria", shaft=shaft, count=direction.flow.equilibria)
    if subject.train.drags:
        yield words("drag_left_out")
