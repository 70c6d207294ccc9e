"""Imports point down the layers of docs/contributing.md, never up, and form no circles."""

import ast
import re
from importlib.util import resolve_name
from pathlib import Path

import pytest

import fa_rotations_priorimax as fp

NAMED = re.compile(r"(fa_rotations_priorimax\.|\.\.+)\w[\w.:]*")
LAYERS = (
    {"core"},
    {"plugin", "tables", "correlations"},
    {"priors"},
    {"rotation", "extraction"},
    {"scoring", "datasets"},
    {"pipeline", "compare"},
    {"hosts", "files"},
    {"inference", "confirmation"},
    {"analysis"},
    {"report", "simulation", "types"},
    {"checks"},
    {"cli"},
    {"_built_in", "_released"},
)


def level(module):
    part = [*module.split("."), ""][1]
    return next((k for k, layer in enumerate(LAYERS, 1) if part in layer), 0)


ROOT = Path(fp.__file__).parent
# The package's root stands above every layer.
FILES = sorted(set(ROOT.rglob("*.py*")) - set(ROOT.glob("__*")) - set(ROOT.rglob("*.pyc")))


def imports(path):
    """Yield the modules of this package that a file imports, or names in a string."""
    package = ".".join(path.relative_to(ROOT.parent).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            home = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{home}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.Constant) and NAMED.fullmatch(str(node.value)):
            yield resolve_name(node.value.partition(":")[0], package)


def test_every_folder_has_its_layer():
    parts = {path.relative_to(ROOT).parts[0].removesuffix(".py") for path in FILES}
    assert parts == set().union(*LAYERS)


@pytest.mark.slow
def test_imports_point_down():
    found = [
        (".".join(path.relative_to(ROOT.parent).with_suffix("").parts), module)
        for path in FILES
        for module in imports(path)
        if module.startswith(ROOT.name)
    ]
    assert len(found) > 100
    assert [(own, module) for own, module in found if level(module) > level(own)] == []


def import_graph():
    """Return, for each module, the modules that it imports: anywhere, and for typing too."""
    names = {
        path: ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        for path in FILES
    }
    graph = {name: set() for name in names.values()}
    for path, own in names.items():
        for imported in imports(path):
            if imported.startswith(f"{ROOT.name}."):
                module = imported.removeprefix(f"{ROOT.name}.")
                while module and module not in graph:  # It names something within a module.
                    module = module.rpartition(".")[0]
                graph[own] |= {module} - {"", own}
    return graph


def circles(graph):
    """Return the largest sets of modules in which each imports every other, however indirectly."""
    reached = {}
    for start in graph:
        reached[start], frontier = set(), graph[start]
        while frontier:
            reached[start] |= frontier
            frontier = set().union(*(graph[module] for module in frontier)) - reached[start]
    found = {frozenset(b for b in reached[a] if a in reached[b]) for a in graph}
    return found - {frozenset()}


def test_circles_are_found():
    graph = {"a": {"b"}, "b": {"c"}, "c": {"a", "d"}, "d": set(), "e": {"a"}}
    assert circles(graph) == {frozenset("abc")}


@pytest.mark.slow
def test_there_is_no_import_circle():
    graph = import_graph()
    assert "checks.rules.omega" in graph["checks.rules"]
    assert sorted(map(sorted, circles(graph))) == []
