PYTHON ?= python3
BIN := .venv/bin

# The workers fill the cores already, so BLAS gets one thread in each.
QUICK := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 VECLIB_MAXIMUM_THREADS=1 \
	$(BIN)/python -m pytest --nbval -n logical --maxprocesses 8 --ignore tests/site

.PHONY: book pdf test test-only test-site lint notebooks benchmark mutants pins

book: .venv/ready
	$(BIN)/paperlib build

pdf: .venv/ready
	$(BIN)/paperlib build --pdf

test: .venv/ready-dev
	$(QUICK)

# The same in an environment that is set up already, or only some of the tests:
# make test-only BIN=other/bin TESTS=tests/models
test-only:
	$(QUICK) $(TESTS)

# One process, so that the wheel and the site are built once.
test-site: .venv/ready-dev .venv/pyodide
	$(BIN)/python -m pytest tests/site

lint: .venv/ready-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy paperlib scripts
	$(BIN)/lint-imports --no-cache

notebooks: .venv/ready-dev
	$(BIN)/python scripts/refresh_notebooks.py
	$(BIN)/python scripts/draw_findings.py

benchmark: .venv/ready-dev .venv/pyodide
	$(BIN)/python scripts/benchmark.py

# After adding tests, `make mutants ONLY=--survivors` tries just those not yet killed.
mutants: .venv-mutants/ready
	nice .venv-mutants/bin/python -B scripts/mutants.py $(ONLY)

# Keeps each pin that still fits; `make pins RENEW=--upgrade` moves them all to the newest.
COMPILE := $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 \
	--no-annotate --custom-compile-command "make pins" $(RENEW)
pins: .venv/ready
	$(BIN)/python -m pip install --quiet uv
	$(COMPILE) --output-file requirements.txt
	$(COMPILE) --output-file requirements-dev.txt --extra dev --constraints requirements.txt

.venv/pyodide: | .venv/ready
	$(BIN)/python scripts/fetch_pyodide.py $@

.venv/ready: requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@

.venv/ready-dev: requirements-dev.txt .venv/ready
	$(BIN)/python -m pip install --quiet -r requirements-dev.txt
	touch $@

.venv-mutants/ready: requirements.txt requirements-dev.txt
	$(PYTHON) -m venv .venv-mutants
	.venv-mutants/bin/python -m pip install --quiet -r requirements.txt -c requirements-dev.txt \
		pytest mutmut==3.10.0
	touch $@
