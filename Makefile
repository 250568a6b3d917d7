PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: demo test test-windows lint bench bench-quick

demo: $(VENV)/has-keelmark
	$(BIN)/keelmark demo

test: $(VENV)/has-test
	$(BIN)/pytest -q -n auto --dist worksteal -rsfE

# Under Wine, and not in CI. TESTS=tests/tui runs a part.
test-windows:
	tests/wine/python -m pytest -q -rsfE $(TESTS)

lint: $(VENV)/has-lint node_modules/.package-lock.json
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

# RELEASE=<commit> compares with another commit than the one named in benchmarks/installation.py.
# ONLY="exams terminal" runs those benchmarks; `python -m benchmarks --help` lists them.
BENCH := $(BIN)/python -m benchmarks $(if $(RELEASE),--release $(RELEASE)) $(ONLY)

bench: $(VENV)/has-keelmark
	$(BENCH)

bench-quick: $(VENV)/has-keelmark
	$(BENCH) --quick

$(VENV)/has-keelmark: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/has-test $(VENV)/has-lint: $(VENV)/has-%: $(VENV)/has-keelmark
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	@touch $@

node_modules/.package-lock.json: package-lock.json
	npm ci --ignore-scripts --no-audit --no-fund
