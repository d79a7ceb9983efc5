"""Looks for a shorter formula once basic ratios are replaced by the tooth counts that make them."""

from collections import Counter
from dataclasses import dataclass

from sympy import Expr, Symbol, count_ops

from symgear.base.names import natural_order
from symgear.derivation.expressions import to_product, to_sympy, without_minus
from symgear.solver.factored import Product, Ring, TooLargeError
from symgear.solver.tidy import Tidier


@dataclass(frozen=True)
class InTeeth:
    shape: Product
    symbols: list[Symbol]
    """The variables of the shape."""
    carriers: dict[int, tuple[int, int]] | None
    """For a tooth count that stands in one basic ratio alone: that ratio and the count's power in it.

    Multiplying these counts by η^w puts the losses in. None if some ratio has no count of its own.
    """


def shorter_in_teeth(product: Product, usual: Product, definitions: dict[int, Expr]) -> InTeeth | None:
    """None if nothing beats the `usual` shape with each variable's definition put in."""
    uses = Counter(symbol for definition in definitions.values() for symbol in definition.free_symbols)
    symbols = sorted(uses, key=lambda symbol: natural_order(symbol.name))
    ring = Ring(len(symbols))
    variables = {symbol: ring.variable(index) for index, symbol in enumerate(symbols)}
    try:
        images = {index: to_product(definition, ring, variables) for index, definition in definitions.items()}
        result = product.substitute(ring, images)
        brackets = [factor for image in images.values() for factor in (ring.one - image).powers]
    except (TooLargeError, ZeroDivisionError):
        return None
    if any(len(factor.polynomial or ()) > ring.most_terms for factor in result.powers):
        return None
    carriers = {}
    for index, image in images.items():
        own = [
            (-exponent, factor.variable)
            for factor, exponent in image.powers.items()
            if factor.variable is not None
            and abs(exponent) == 1
            and uses[symbols[factor.variable]] == 1
            and sum(factor.variable in other.variables for other in image.powers) == 1
        ]
        if own:
            power, count = min(own)
            carriers[count] = (index, -power)
    shape = Tidier(ring, brackets, breadth=4).tidy(result)
    written = (to_sympy(usual, definitions.__getitem__), to_sympy(shape, symbols.__getitem__))
    if count_ops(without_minus(written[0])) <= count_ops(without_minus(written[1])):
        return None
    return InTeeth(shape, symbols, carriers if len(carriers) == len(images) else None)
