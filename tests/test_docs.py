"""Runs every example in the README and the docs, page by page in an empty folder.

- ```console: each `$ symgear …` runs. The lines below it must appear in its output in that order, with `...`
  for any text. It must exit with 0, or with N if it ends in `# exit N`.
- ```python runs in one namespace for the page; ```pycon is a doctest in the same namespace.
- A block whose first line is `# file: NAME` (or `% file:`, `// file:`) is saved as NAME first.
- Any other ```toml block must be valid TOML.
"""

import doctest
import re
import shlex
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def _squeezed(text):
    return re.sub(r"\s+", " ", text).strip()


def _run_console(block, cli, tool):
    for example in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
        command, *expected = example.splitlines()
        program, *arguments = shlex.split(command, comments=True)
        assert program == "symgear", f"only symgear runs in a console block: {command}"
        if "sheet" in arguments and any(argument.endswith(".pdf") for argument in arguments):
            tool("pdflatex")
        outcome = cli(*arguments)
        code = re.search(r"# exit (\d+)$", command)
        assert outcome.code == (int(code[1]) if code else 0), f"{command}\n{outcome.err}"
        remaining = _squeezed(outcome.out + outcome.err)
        for piece in filter(None, (_squeezed(piece) for line in expected for piece in line.split("..."))):
            assert piece in remaining, f"{command}\nlacks {piece!r}:\n{outcome.out}{outcome.err}"
            remaining = remaining.split(piece, 1)[1]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, cli, tool):
    text, namespace = page.read_text(encoding="utf-8"), {}
    for language, block in re.findall(r"^```(\w*)\n(.*?)^```$", text, flags=re.MULTILINE | re.DOTALL):
        if saved := re.match(r"(?:#|%|//) file: (\S+)\n", block):
            Path(saved[1]).parent.mkdir(parents=True, exist_ok=True)
            Path(saved[1]).write_text(block, encoding="utf-8")
        elif language == "toml":
            tomllib.loads(block)
        elif language == "console":
            _run_console(block, cli, tool)
        elif language == "python":
            exec(compile(block, page.name, "exec"), namespace)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(block, namespace, page.name, None, 0)
            report = []
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
            assert not runner.run(test, out=report.append, clear_globs=False).failed, "".join(report)
            namespace.update(test.globs)
    prose = re.sub(r"^```.*?^```$|`[^`\n]*`", "", text, flags=re.MULTILINE | re.DOTALL)
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", prose):
        assert (page.parent / target).exists(), f"{page.name} links to {target}"
