# Each target sets up what it needs. PYTHON must be 3.11 or newer.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
OLD_NUMPY := $(VENV)-old-numpy

.PHONY: try run check test bytecode lint bench reproduce install

install: $(VENV)/.installed

try: $(VENV)/.installed  ## a small slice of the MeABC paper
	$(BIN)/abcx run configs/meabc.yaml --runs 10 --variants meabc,abc,gabc --problems f1,f3,f9,f13 --out results/try

run: $(VENV)/.installed  ## the whole MeABC paper
	$(BIN)/abcx run configs/meabc.yaml

check: lint bytecode  ## while working: lint, types and the quick tests
	$(BIN)/pytest -n auto -m "not slow"

test: bytecode  ## every test
	$(BIN)/pytest -n auto

# Tests start Python many times, and under PYTHONDONTWRITEBYTECODE each start would compile abcx again.
bytecode: $(VENV)/.dev
	$(BIN)/python -m compileall -q abcx

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/.bench $(OLD_NUMPY)/.installed run  ## run it on an idle machine
	$(BIN)/python benchmarks/libraries.py $(OLD_NUMPY)/bin/python
	$(BIN)/python benchmarks/variants.py
	$(BIN)/python benchmarks/cec.py
	$(BIN)/python benchmarks/startup.py
	$(BIN)/python benchmarks/growth.py
	$(BIN)/python benchmarks/journal.py
	$(BIN)/python benchmarks/workers.py
	$(BIN)/python benchmarks/report_scaling.py
	$(BIN)/python benchmarks/html_report.py
	$(BIN)/python benchmarks/tuning.py

reproduce: $(VENV)/.bench  ## every shipped experiment at full size, into results/reference/
	$(BIN)/python scripts/reproduce.py

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.dev $(VENV)/.bench: $(VENV)/.installed
	$(BIN)/pip install --quiet --editable ".[$(subst .,,$(@F))]"
	touch $@

# mealpy and opfunu pin an older NumPy than abcx allows.
$(OLD_NUMPY)/.installed:
	$(PYTHON) -m venv $(OLD_NUMPY)
	$(OLD_NUMPY)/bin/pip install --quiet mealpy opfunu "setuptools<80"
	touch $@
