"""The layers of docs/architecture.md, and the public API of docs/api.md."""

import re
from pathlib import Path

import grimp
import networkx as nx
import pytest

import symgear

DOCS = Path(__file__).parent.parent / "docs"


@pytest.fixture(scope="module")
def imports():
    graph = grimp.build_graph("symgear", cache_dir=None)
    return nx.DiGraph(
        (module, other)
        for module in graph.modules
        for other in graph.find_modules_directly_imported_by(module)
    )


def test_imports_point_only_backwards(imports):
    table = (DOCS / "architecture.md").read_text(encoding="utf-8").split("\n## ")[0]
    layers = re.findall(r"^\| `(\w+)` \|", table, re.MULTILINE)
    # The package itself gathers the public API, which only the command line uses.
    layers[-1:] = ["", layers[-1], "__main__"]

    def depth(module):
        return layers.index([*module.split("."), ""][1])

    assert len(imports) > 100
    assert [(module, other) for module, other in imports.edges if depth(other) > depth(module)] == []


def test_no_import_cycle(imports):
    assert [group for group in nx.strongly_connected_components(imports) if len(group) > 1] == []


def test_the_public_api_is_the_documented_list():
    table = (DOCS / "api.md").read_text(encoding="utf-8").split("## The public names")[1].split("\n## ")[0]
    first_cells = re.findall(r"^\| (`.*?) \|", table, re.MULTILINE)
    documented = [name for cell in first_cells for name in re.findall(r"`(\w+)", cell)]
    assert sorted(documented) == sorted(symgear.__all__)
    assert all(getattr(symgear, name).__doc__ for name in symgear.__all__)
