"""Imports point one way, and the core starts without the optional libraries."""

import ast
import importlib.util
import subprocess
import sys

import pytest

from tests.support import ROOT

PACKAGE = ROOT / "pandas_oldage"
# What each layer may import, of the package and of other libraries. All else is an edge.
LAYERS = {
    "_errors": ({"_wording"}, set()),
    "_wording": (set(), set()),
    "_numerics": ({"_errors", "_wording"}, {"numpy", "scipy"}),
    "_labels": ({"_errors", "_wording", "_numerics"}, {"numpy", "pandas", "xarray", "tqdm"}),
    "_methods": (
        {"_errors", "_wording", "_numerics", "_labels"},
        {"numpy", "scipy", "pandas", "xarray"},
    ),
}


def imports(path):
    package = ".".join(path.relative_to(ROOT).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_from_below(layer):
    own, libraries = LAYERS[layer]
    paths = [*PACKAGE.glob(f"{layer}.py"), *PACKAGE.glob(f"{layer}/**/*.py")]
    assert paths
    wrong = []
    for path in paths:
        for name in imports(path):
            top, second, *_ = [*name.split("."), ""]
            if top == "pandas_oldage":
                allowed = second in own | {layer}
            else:
                allowed = top in libraries or top in sys.stdlib_module_names
            wrong += [] if allowed else [f"{path.relative_to(ROOT)} imports {name}"]
    assert not wrong


def test_importing_loads_no_optional_library():
    code = "import sys, pandas_oldage; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert not {"rpy2", "matplotlib", "openpyxl", "jinja2", "distributed", "netCDF4"} & set(loaded)
