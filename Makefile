# Each target installs what it needs into .venv. Only Python 3.11 or later is assumed.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test test-oldest lint docs bench accuracy trial backtest coefficients r-verbs

demo: $(VENV)/core
	$(BIN)/oldage demo

test: $(VENV)/test
	$(BIN)/python -m pytest -n auto --dist loadfile $(ARGS)

# The same tests on the oldest libraries that we support. These need Python 3.11 or 3.12.
test-oldest:
	$(MAKE) test VENV=.venv-oldest PINS="-c tests/oldest.txt" ARGS="--ignore tests/project/test_install.py"

lint: $(VENV)/lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/test
	$(BIN)/python -m tests.benchmarks $(ARGS)

# The reference data. Both panels have country, year, sex, age, deaths and exposure by single age.
DATA ?= ../shared/data
PANEL ?= $(DATA)/hmd_panel.csv.gz
WORLD ?= $(DATA)/world_panel.csv.gz

accuracy: trial backtest

trial: $(VENV)/test
	$(BIN)/python -m tests.benchmarks.trial $(DATA) $(ARGS)

backtest: $(VENV)/test
	$(BIN)/python -m tests.benchmarks.accuracy $(PANEL) $(WORLD) $(DATA)/trial $(ARGS)

coefficients: $(VENV)/core
	$(BIN)/python -m pandas_oldage._fitting $(PANEL) $(WORLD)
	$(BIN)/python -m pandas_oldage._fitting.correct $(PANEL) $(WORLD) $(DATA)/misstatement

docs: $(VENV)/docs
	$(BIN)/sphinx-build -E -W --keep-going -q docs build/docs

r-verbs: $(VENV)/core
	$(BIN)/python r-bridge/generate.py

$(VENV)/core: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: run make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet $(PINS) -e .
	touch $@

$(VENV)/test: $(VENV)/core
	$(BIN)/python -m pip install --quiet $(PINS) -e ".[test]"
	$(BIN)/python r-bridge/install_rpy2.py
	touch $@

$(VENV)/docs: $(VENV)/test
	$(BIN)/python -m pip install --quiet -e ".[docs]"
	touch $@

$(VENV)/lint: $(VENV)/test
	$(BIN)/python -m pip install --quiet -e ".[lint]"
	touch $@
