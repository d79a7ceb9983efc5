"""Closed-form ratio, torque and efficiency formulas for any gearbox. docs/api.md describes these names."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from symgear.base.version import VERSION

if TYPE_CHECKING:
    from symgear.analyses.operating.result import OperatingPoint
    from symgear.analyses.operating.solve import solve
    from symgear.analyses.regimes.regimes import regimes
    from symgear.analyses.split.inverse import ratios_for_points
    from symgear.analyses.split.split import split
    from symgear.base.errors import GearboxError, SymgearError
    from symgear.derivation.derive import Derivation, derive
    from symgear.derivation.quantity import Quantity
    from symgear.derivation.state import State
    from symgear.files.catalogue import builtins, new
    from symgear.files.reader import load, loads
    from symgear.files.writer import dumps, save
    from symgear.model.gearbox import Gearbox
    from symgear.model.parts import Drag, Gear, Mesh, Planet, PlanetarySet, RatioSet, Variator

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
    "analyses.operating.result": ("OperatingPoint",),
    "analyses.operating.solve": ("solve",),
    "analyses.regimes.regimes": ("regimes",),
    "analyses.split.inverse": ("ratios_for_points",),
    "analyses.split.split": ("split",),
}

__all__ = [
    "Derivation",
    "Drag",
    "Gear",
    "Gearbox",
    "GearboxError",
    "Mesh",
    "OperatingPoint",
    "Planet",
    "PlanetarySet",
    "Quantity",
    "RatioSet",
    "State",
    "SymgearError",
    "Variator",
    "builtins",
    "derive",
    "dumps",
    "load",
    "loads",
    "new",
    "ratios_for_points",
    "regimes",
    "save",
    "solve",
    "split",
]


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"symgear.{module}"), name)
    raise AttributeError(f"module 'symgear' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
