"""Turns the equations of a sheet into claims for `check`, spelled as the sheet prints them."""

from graphlib import TopologicalSorter

import symgear
from symgear.render.sheet.document import Equations, Heading, Math
from symgear.render.sheet.markup import Latex

LATEX = Latex()
# These are about other things than the speeds and torques of a state, and have tests of their own.
BEYOND_CHECK = ("Power split", "Assembly", "Assembly conditions", "Other ways to run the train")
MU_BACK = r"\mu_{\mathrm{back}} = -i/\eta_{\mathrm{back}}"


def sections(document):
    """The blocks under each title."""
    found, blocks = {}, []
    for block in document.blocks:
        if isinstance(block, Heading) and block.level == 1:
            blocks = found[LATEX.text(block.text)] = []
        else:
            blocks.append(block)
    return found


def equations(blocks):
    return [row for block in blocks if isinstance(block, Equations) for row in block.rows]


def printed(equation, sides=None):
    return " = ".join(map(LATEX.math, [Math(equation.left), *(sides or equation.sides)]))


def claims(document, state):
    """The definitions, each after those that it uses, and the equations that hold in this state."""
    rows = equations(
        b for title, blocks in sections(document).items() if title not in BEYOND_CHECK for b in blocks
    )
    named = {row.left: row for row in rows if row.defines}
    uses = {name: row.sides[0].tokens[0].free_symbols & named.keys() for name, row in named.items()}
    definitions = [
        printed(named[name], named[name].sides[:1]) for name in TopologicalSorter(uses).static_order()
    ]
    return definitions, [row for row in rows if row.scope.state in (None, state)]


def findings(gearbox, document, state):
    definitions, rows = claims(document, state)
    if not rows:
        return []
    texts = []
    for row in rows:
        # A term's value in the backward flow is only understood beside that flow.
        texts.append(printed(row, row.sides[:1]) if row.defines and row.scope.backwards else printed(row))
    if any(r"\mu_{\mathrm{back}}" in text for text in texts):
        definitions.insert(0, MU_BACK)
    return symgear.check(gearbox, *definitions, *texts, state=state)
