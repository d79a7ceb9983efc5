"""Which freewheels lock in a state, and on what that depends."""

from fractions import Fraction

from symgear.base.subsets import subsets
from symgear.derivation.closed_forms import ClosedForms
from symgear.derivation.domain import Domain
from symgear.derivation.flow import unit_flow
from symgear.derivation.motion import Motion, Speeds, difference
from symgear.derivation.numbers import ONE
from symgear.derivation.structure import classify
from symgear.derivation.writer import Context
from symgear.equations import Relation, System
from symgear.solver.factored import Product


def settle_freewheels(context: Context, engaged: tuple[str, ...], backwards: bool = False) -> System:
    """The state's system with those freewheels locked that carry the load while the input turns forwards."""
    train, numbers = context.train, context.numbers[0]
    if not train.freewheels:
        return train.system(engaged)
    modes = []
    for locked in subsets([link.name for link in train.freewheels]):
        motion = Motion(train.system((*engaged, *locked)), numbers.ratios)
        modes.append(motion)
        if classify(motion).kind == "drive" and all((lead or 0) >= 0 for lead in _leads(motion)):
            # A direction that locks itself still presses on its freewheels, as it would without losses.
            flow = unit_flow(motion, numbers, backwards) or unit_flow(motion, numbers.ideal(), backwards)
            if flow is not None and all(flow.loads[train.links[name]] >= 0 for name in locked):
                return motion.system
    # No drive is possible. If the input can turn forwards at all, it can with some freewheels just locked.
    standing = [motion for motion in modes if not motion.mode(motion.system.ports[0])]
    turning = (_leads(motion) for motion in modes if motion not in standing)
    jammed = not any(all(lead is not None and lead >= 0 for lead in leads) for leads in turning)
    return (standing if jammed and standing else modes)[0].system


def _leads(motion: Motion) -> list[Fraction | None]:
    """By how much b overruns a in each freewheel, while the input turns at 1."""
    speeds = Speeds(motion, {motion.system.ports[0]: ONE})
    return [speeds.of(link.b, link.a) for link in motion.system.train.freewheels]


def freewheel_margins(forms: ClosedForms, domain: Domain, w: dict[Relation, int], way: int) -> list[Product]:
    """What must be positive for a drive's freewheels to stay as they are: torques, and speeds of overrunning.

    `way` is the sign of the input's torque. Raises TooLargeError for a large train.
    """
    motion, one = forms.motion, forms.ring.one
    source = motion.system.ports[0]
    margins = []
    for link in motion.system.train.freewheels:
        if link in motion.independent:
            if load := forms.torques.canonical({link: one}).get(source):
                margins.append(domain.ring.number(way) * domain.torque(load, w))
        elif Speeds(motion, {source: ONE}).of(link.a, link.b) is not None:
            lead = forms.speeds.canonical(difference(link.b, link.a, one)).get(source)
            margins += [domain.speed(lead, w)] if lead else []
    return margins
