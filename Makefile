PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint bench stress fuzz paper notebooks

demo: $(VENV)/.base
	$(BIN)/python examples/demo.py

test: $(VENV)/.dev
	$(BIN)/python -m pytest -q -n auto

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# DATA names the folder of public files. PARTS picks from figures, peers and epfl.
bench: $(VENV)/.dev
	$(BIN)/python -m benchmarks $(if $(DATA),--data "$(DATA)") $(PARTS)

paper: $(VENV)/.dev
	$(BIN)/python -m paper "$(DATA)" --plots build/paper

stress: $(VENV)/.dev
	$(BIN)/python -m tests.stress

fuzz: $(VENV)/.dev
	$(BIN)/python -m tests.fuzz

# Runs every notebook, and stores it with its new outputs.
notebooks: $(VENV)/.dev
	$(BIN)/jupyter-execute --inplace notebooks/*.ipynb

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ $(VENV)/.base
