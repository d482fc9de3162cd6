PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

# Without saved bytecode, each new process would compile Qiskit's source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-slow test-oldest lint bench stress fuzz paper notebooks

demo: $(VENV)/.base
	$(BIN)/python examples/demo.py

# Neighbouring tests share gates and their caches, and worksteal keeps them on one worker.
PYTEST := -m pytest -q -n auto --dist worksteal

test: $(VENV)/.dev
	$(BIN)/python $(PYTEST) -m "not slow"

test-slow: $(VENV)/.dev
	$(BIN)/python $(PYTEST) -m slow

# The oldest releases that pyproject.toml allows, on the quick tests that depend on Qiskit's behaviour.
OLDEST := qiskit==2.6.0 qiskit-aer==0.17.1 rustworkx==0.16.0
test-oldest:
	$(PYTHON) -m venv $(VENV)-oldest
	$(VENV)-oldest/bin/python -m pip install --quiet --no-compile $(OLDEST) pytest pytest-xdist qiskit-qasm3-import --editable .
	$(VENV)-oldest/bin/python $(PYTEST) -m "not slow" tests/qiskit tests/uses/search tests/checking -k "not mutant and not verdict"

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# DATA names the folder of public files. PARTS picks sections of docs/results.md.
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
	AES_NETLIST="$(abspath $(DATA))/bristol/aes_128.txt" $(BIN)/python notebooks/run.py

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --editable ".[dev]"
	touch $@ $(VENV)/.base
