"""Imports go one way."""

import ast
from pathlib import Path

import pytest

import qualcheck

PACKAGE = Path(qualcheck.__file__).parent
LEAVES = {
    "arrays",
    "bundled",
    "collector",
    "decoding",
    "errors",
    "exhibits",
    "files",
    "formatting",
    "names",
    "result",
    "stresses",
    "units",
    "version",
}
MAY_IMPORT = dict.fromkeys(LEAVES, LEAVES) | {
    "life": set(),
    "spec": LEAVES,
    "readers": LEAVES | {"spec"},
    "evidence": LEAVES | {"spec", "readers"},
    "engine": LEAVES | {"spec", "readers", "evidence", "life"},
    "dossier": LEAVES,
    "style_file": LEAVES | {"spec", "dossier"},
    "mix_ups": LEAVES | {"spec", "evidence"},
    "api": LEAVES | {"spec", "evidence", "engine", "dossier", "style_file", "mix_ups"},
}
ON_TOP = {"commands", "cli", "__init__", "__main__"}


def imported_parts(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (name.split(".")[1] for name in names if name.startswith("qualcheck."))


@pytest.mark.parametrize(
    "part", sorted({path.stem for path in PACKAGE.iterdir()} - {"__pycache__", "py"} - ON_TOP)
)
def test_a_part_imports_only_what_lies_below_it(part):
    allowed = MAY_IMPORT.get(part, set(MAY_IMPORT)) | {part}
    files = [*PACKAGE.glob(f"{part}.py"), *PACKAGE.glob(f"{part}/**/*.py")]
    assert {
        (path.name, name) for path in files for name in imported_parts(path) if name not in allowed
    } == set()


def test_the_public_names():
    assert qualcheck.__all__ == ["InputError", "Result", "Verdict", "__version__", "check"]
