PYTHON ?= python3
BIN = .venv/bin

# pip would spend a minute on bytecode that is never used, so Python writes it as it imports.
INSTALL = -m pip install --quiet --no-compile
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-bounds test-oldest lint docs bench

demo: .venv/has-plot
	$(BIN)/fastclique demo --plot demo.png

test: .venv/has-dev
	$(BIN)/fastclique compile
	$(BIN)/pytest -n auto --dist worksteal --timeout 240

test-bounds: .venv/has-dev
	NUMBA_BOUNDSCHECK=1 $(BIN)/pytest -n auto

# Each `name>=version` of pyproject.toml at exactly that version, and all else at its newest.
test-oldest:
	$(PYTHON) -m venv .venv-oldest
	sed -nE 's/^ *"([a-z0-9]+)(\[.*\])?>=([0-9.]+)",$$/\1==\3/p' pyproject.toml > .venv-oldest/pins
	.venv-oldest/bin/python $(INSTALL) --constraint .venv-oldest/pins --editable ".[dev]"
	.venv-oldest/bin/pytest -n auto $(ARGS)

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy fastclique

docs: .venv/has-docs
	$(BIN)/mkdocs build

bench: .venv/has-bench
	$(BIN)/pytest --benchmark $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python $(INSTALL) --editable ".[$*]"
	touch $@
