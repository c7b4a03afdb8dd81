PYTHON ?= python3
BIN = .venv/bin

.PHONY: demo test test-bounds lint bench

demo: .venv/has-plot
	$(BIN)/fastclique demo --plot demo.png

test: .venv/has-dev
	$(BIN)/pytest -n auto

test-bounds: .venv/has-dev
	NUMBA_BOUNDSCHECK=1 $(BIN)/pytest -n auto

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy fastclique

bench: .venv/has-bench
	$(BIN)/pytest --benchmark $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
