"""Finds and runs templates. They lay out finished text and hold no mathematics."""

from collections.abc import Mapping
from importlib.resources import files
from pathlib import Path
from typing import Any

from jinja2 import FileSystemLoader, StrictUndefined, TemplateError, TemplateSyntaxError
from jinja2.sandbox import SandboxedEnvironment

from symgear.base.errors import SymgearError


def render_template(
    folder: str, name: str, context: Mapping[str, Any], overrides: str | Path | None = None, **syntax: Any
) -> str:
    """Runs templates/FOLDER/NAME. A file of that name in `overrides`, or in its FOLDER, comes first.

    `syntax` holds Jinja2 options, such as other delimiters or autoescape.
    """
    places = [Path(str(files("symgear.templates") / folder))]
    if overrides is not None:
        if not Path(overrides).is_dir():
            raise SymgearError(f"{overrides}: there is no such folder of templates. Check the path.")
        places = [Path(overrides, folder), Path(overrides), *places]
    environment = SandboxedEnvironment(
        loader=FileSystemLoader(places),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **syntax,
    )
    try:
        return environment.get_template(name).render(context)
    except TemplateSyntaxError as error:
        raise SymgearError(f"{error.filename}:{error.lineno}: {error.message}. Mend the template.") from None
    except (TemplateError, TypeError, ValueError, ArithmeticError, RecursionError) as error:
        if overrides is None:
            raise
        raise SymgearError(
            f"a template in {overrides} failed for {name}: {error}. Mend the template."
        ) from None
