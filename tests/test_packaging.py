"""A built wheel works outside the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent
SHIPPED = ("symgear", "templates")


def files_in(folder):
    return {
        path.relative_to(folder)
        for path in folder.rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }


def test_a_wheel_holds_every_file_and_runs(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    for folder in SHIPPED:
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    build = "from setuptools import build_meta; print(build_meta.build_wheel('dist'))"
    built = subprocess.run(
        [sys.executable, "-c", build], cwd=source, capture_output=True, text=True, check=True
    )
    shutil.unpack_archive(source / "dist" / built.stdout.splitlines()[-1], site, "zip")
    expected = files_in(ROOT / "symgear") | {"templates" / path for path in files_in(ROOT / "templates")}
    assert files_in(site / "symgear") == expected

    def run(*arguments):
        environment = os.environ | {"PYTHONPATH": str(site)}
        return subprocess.run(
            [sys.executable, *arguments],
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            text=True,
            check=True,
        )

    assert str(site) in run("-c", "import symgear.templates as t; print(t.__file__)").stdout
    run("-m", "symgear", "code", "wolfrom", "--lang", "c", "-o", "out")
    assert len(list((tmp_path / "out").iterdir())) == 2
