"""The rules of docs/architecture.md about who may import what."""

import ast
from pathlib import Path

import pytest

import fastclique as fc

PACKAGE = Path(fc.__file__).parent
# A part may import from the rows above its own. Parts in one row know nothing of each other.
LAYERS = [
    {"_arguments", "_backend", "_notice", "_record", "errors"},
    {"_clock", "_saving", "results"},
    {"_compile", "_graphs"},
    {"reference"},
    {"_precompile", "clique", "radio"},
    {"scheduling"},
    {"power"},
    {"files"},
    {"studies"},
    {"__init__"},
    {"cli"},
    {"__main__"},
]
HEIGHT = {part: height for height, layer in enumerate(LAYERS) for part in layer}
APART = {"scheduling": {"radio"}, "reference": {"_compile"}}
NUMBAS_DOCUMENTED = (
    "numba.config",
    "numba.types",
    "numba.extending",
    "numba.core.cgutils",
    "numba.core.event",
)


def imports(path):
    """The full name of all that a file imports, inside its functions too."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.fixture(scope="module")
def arrows():
    return [
        (".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts), name)
        for path in PACKAGE.rglob("*.py")
        for name in imports(path)
    ]


def part_of(name):
    return (name + ".__init__").split(".")[1]


def test_no_import_runs_against_the_layers(arrows):
    def crosses(source, target):
        return source != target and (
            HEIGHT[target] >= HEIGHT[source] or target in APART.get(source, ())
        )

    ours = [arrow for arrow in arrows if arrow[1].partition(".")[0] == "fastclique"]
    assert len(ours) > 100
    assert [arrow for arrow in ours if crosses(*map(part_of, arrow))] == []


def test_a_kernel_takes_code_only_from_the_sources_that_key_its_cache(arrows):
    def keyed(source, target):
        folder = source.rpartition(".")[0]
        return target.startswith((f"{folder}.", "fastclique._compile.", "fastclique._record"))

    inlined = [(a, b) for a, b in arrows if "._kernels." in a and b.startswith("fastclique")]
    assert inlined and [arrow for arrow in inlined if not keyed(*arrow)] == []


def test_compiled_code_lives_in_folders_named_kernels(arrows):
    decorators = ("fastclique._compile.kernel", "fastclique._compile.step")
    sources = {source for source, target in arrows if target in decorators}
    assert sources and [s for s in sources if "._kernels." not in s and "._compile." not in s] == []


def test_numbas_private_names_stand_in_one_module(arrows):
    users = {
        source
        for source, target in arrows
        if target.startswith("numba.") and not target.startswith(NUMBAS_DOCUMENTED)
    }
    assert users == {"fastclique._compile.internals"}
