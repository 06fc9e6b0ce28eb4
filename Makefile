PYTHON ?= python3
BIN := $(if $(filter Windows_NT,$(OS)),.venv/Scripts,.venv/bin)
LOWEST := $(subst .venv,.venv/lowest,$(BIN))
LATEST := $(subst .venv,.venv/latest,$(BIN))
# Each worker has its own Chromium and server; more than four would only fill the memory.
# Tests start many processes, and without bytecode each would compile railrisk again.
PYTEST := PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt

.PHONY: run test test-quick test-lowest test-latest lint check-install bench example map manual

run: .venv/installed
	$(BIN)/railrisk $(FILE)

test: .venv/installed-dev
	$(PYTEST)

test-quick: .venv/installed-dev
	$(PYTEST) --ignore tests/browser

# With the oldest version of each library that pyproject.toml admits.
test-lowest:
	$(PYTHON) -m venv --clear .venv/lowest
	$(PYTHON) scripts/lowest_versions.py > .venv/lowest/constraints.txt
	$(LOWEST)/python -m pip install --quiet --constraint .venv/lowest/constraints.txt --editable '.[test]'
	$(subst $(BIN)/,$(LOWEST)/,$(PYTEST)) --ignore tests/browser

# With the newest version of each library, also beyond the upper bounds of pyproject.toml.
test-latest:
	$(PYTHON) -m venv --clear .venv/latest
	$(LATEST)/python -m pip install --quiet --editable '.[test]'
	$(LATEST)/python -m pip install --quiet --upgrade --no-warn-conflicts streamlit pydeck
	$(subst $(BIN)/,$(LATEST)/,$(PYTEST))

lint: .venv/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

check-install: .venv/installed-dev
	scripts/check_install.sh wheel
	scripts/check_install.sh git

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks $(ONLY)

example: .venv/installed-dev
	$(BIN)/python -m scripts.example.network
	$(BIN)/python -m scripts.example.cells
	$(BIN)/python -m scripts.example.environment
	$(BIN)/python -m scripts.example.sites

map: .venv/installed-dev
	$(BIN)/python -m scripts.map.backdrop
	$(BIN)/python -m scripts.map.towns

manual: .venv/installed-dev
	$(BIN)/python -m scripts.manual

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "railrisk needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into .venv; this takes a minute or two."
	$(INSTALL) --editable .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into .venv, with the development tools; this takes a minute or two."
	$(INSTALL) --editable '.[dev]'
	@touch $@ .venv/installed
