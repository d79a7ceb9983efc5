"""Each notebook runs, and prints what it has stored."""

from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOKS = sorted((Path(__file__).parent.parent / "notebooks").glob("*.ipynb"))


def printed(notebook):
    cells = [cell.outputs for cell in notebook.cells if cell.cell_type == "code"]
    return [
        ("".join(o.get("text", "") for o in outputs), [sorted(o.data) for o in outputs if "data" in o])
        for outputs in cells
    ]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebook(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    stored = printed(notebook)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    assert printed(notebook) == stored
    assert any(len(kinds) > 1 for _, outputs in stored for kinds in outputs)
