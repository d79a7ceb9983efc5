"""Closed-form ratio, torque and efficiency formulas for any gearbox. docs/api.md describes these names."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from symgear.base.version import VERSION

if TYPE_CHECKING:
    from symgear.analyses.assembly.assemble import assemble as assemble
    from symgear.analyses.assembly.excitation import excitation as excitation
    from symgear.analyses.assembly.load_sharing import load_sharing as load_sharing
    from symgear.analyses.check.check import check as check
    from symgear.analyses.check.check import check_file as check_file
    from symgear.analyses.operating.solve import solve as solve
    from symgear.analyses.regimes.regimes import regimes as regimes
    from symgear.analyses.search.search import search as search
    from symgear.analyses.shifts.shifts import shifts as shifts
    from symgear.analyses.split.inverse import ratios_for_points as ratios_for_points
    from symgear.analyses.split.split import split as split
    from symgear.base.errors import GearboxError as GearboxError
    from symgear.base.errors import SymgearError as SymgearError
    from symgear.derivation.derive import Derivation as Derivation
    from symgear.derivation.derive import derive as derive
    from symgear.derivation.quantity import Quantity as Quantity
    from symgear.derivation.state import State as State
    from symgear.files.catalogue import builtins as builtins
    from symgear.files.catalogue import new as new
    from symgear.files.reader import load as load
    from symgear.files.reader import loads as loads
    from symgear.files.writer import dumps as dumps
    from symgear.files.writer import save as save
    from symgear.model.gearbox import Gearbox as Gearbox
    from symgear.model.parts import Drag as Drag
    from symgear.model.parts import Gear as Gear
    from symgear.model.parts import Mesh as Mesh
    from symgear.model.parts import Planet as Planet
    from symgear.model.parts import PlanetarySet as PlanetarySet
    from symgear.model.parts import RatioSet as RatioSet
    from symgear.model.parts import Variator as Variator
    from symgear.render.code.generate import functions as functions
    from symgear.render.code.generate import generate_code as generate_code
    from symgear.render.code.generate import write_code as write_code
    from symgear.render.figures.figures import figures as figures
    from symgear.render.sheet.sheet import sheet as sheet
    from symgear.render.sheet.sheet import write_sheet as write_sheet

__version__ = VERSION

# Imported on first use, so that the command line starts without SymPy.
_MODULES = {
    "base.errors": ("GearboxError", "SymgearError"),
    "model.parts": ("Drag", "Gear", "Mesh", "Planet", "PlanetarySet", "RatioSet", "Variator"),
    "model.gearbox": ("Gearbox",),
    "files.catalogue": ("builtins", "new"),
    "files.reader": ("load", "loads"),
    "files.writer": ("dumps", "save"),
    "derivation.derive": ("Derivation", "derive"),
    "derivation.quantity": ("Quantity",),
    "derivation.state": ("State",),
    "analyses.operating.solve": ("solve",),
    "analyses.regimes.regimes": ("regimes",),
    "analyses.split.inverse": ("ratios_for_points",),
    "analyses.split.split": ("split",),
    "analyses.check.check": ("check", "check_file"),
    "analyses.assembly.assemble": ("assemble",),
    "analyses.assembly.excitation": ("excitation",),
    "analyses.assembly.load_sharing": ("load_sharing",),
    "analyses.search.search": ("search",),
    "analyses.shifts.shifts": ("shifts",),
    "render.code.generate": ("functions", "generate_code", "write_code"),
    "render.figures.figures": ("figures",),
    "render.sheet.sheet": ("sheet", "write_sheet"),
}

if not TYPE_CHECKING:
    __all__ = [name for names in _MODULES.values() for name in names]

    def __getattr__(name: str) -> Any:
        for module, names in _MODULES.items():
            if name in names:
                return getattr(import_module(f"symgear.{module}"), name)
        raise AttributeError(f"module 'symgear' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
