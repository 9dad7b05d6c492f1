PYTHON ?= python3
BIN := .venv/bin
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 2

.PHONY: demo test test-long test-slow lint bench bench-tools docs lock

demo: .venv/installed
	$(BIN)/gridclear demo --out out/demo

test: .venv/installed
	$(PYTEST) --dist worksteal -m "not long and not slow"

test-long: .venv/installed
	$(PYTEST) --dist loadfile --no-loadscope-reorder -m long

test-slow: .venv/installed
	$(BIN)/pytest -q -m slow

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: bench-tools
	$(BIN)/python -m benchmarks $(ONLY)

# Egret, and the PGLib cases (375 MB).
bench-tools: .venv/installed
	$(BIN)/python -m pip install -q -c constraints.txt -e ".[bench]"

docs: .venv/installed
	$(BIN)/python -m docs.reference

# Needs uv.
lock:
	uv pip compile -q --universal --python-version 3.11 --all-extras --no-header --no-annotate \
		pyproject.toml -o constraints.txt

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q -c constraints.txt -e ".[dev]"
	$(BIN)/python -m compileall -q api cluster gridclear market network settlement
	touch $@
