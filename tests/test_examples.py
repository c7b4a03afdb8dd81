"""Every example in a docstring, the README or the manual runs, and prints what it shows."""

import doctest
import importlib
import inspect
import pkgutil
from pathlib import Path

import matplotlib
import numpy as np
import pytest

import fastclique as fc
from fastclique import reference

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MODULES = [
    module.name
    for module in pkgutil.walk_packages(fc.__path__, "fastclique.")
    if module.name != "fastclique.__main__"
]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


@pytest.fixture
def failures(tmp_path, monkeypatch):
    """Runs examples in an empty folder, and returns the report of those that fail."""
    monkeypatch.chdir(tmp_path)
    matplotlib.use("Agg")

    def failures(tests):
        report, runner = [], doctest.DocTestRunner(optionflags=FLAGS)
        for test in tests:
            test.globs.update(fc=fc, np=np)
            runner.run(test, out=report.append)
        return "".join(report)

    yield failures
    importlib.import_module("matplotlib.pyplot").close("all")


def test_the_examples_in_docstrings_hold(failures):
    finder = doctest.DocTestFinder()
    tests = [test for name in MODULES for test in finder.find(importlib.import_module(name))]
    assert sum(len(test.examples) for test in tests) > 100
    assert not (report := failures(tests)), report


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_in_the_manual_hold(failures, page):
    text = page.read_text(encoding="utf-8").replace("```", "")
    test = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    assert not (report := failures([test])), report


@pytest.mark.parametrize("module", [fc, reference], ids=lambda module: module.__name__)
def test_every_public_function_and_class_has_an_example(module):
    public = {name: getattr(module, name) for name in module.__all__}
    bare = [
        name
        for name, it in public.items()
        if callable(it) and ">>>" not in (inspect.getdoc(it) or "")
    ]
    assert bare == []
