PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: all test lint bench pins

all: $(READY)
	$(BIN)/snakemake -j8

$(READY): requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-deps --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	$(BIN)/python -m compileall -q qcm
	touch $@

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	PATH="$(CURDIR)/$(BIN):$$PATH" snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

# The tests include the smoke workflow, run from the checkout and from a freshly built wheel.
test: lint
	$(BIN)/pytest --numprocesses 2 --dist loadfile

bench: $(READY)
	$(BIN)/python -m benchmarks

# Needs uv. Unlike uv.lock, this output names no registry.
pins:
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		--extra dev pyproject.toml --output-file requirements.txt
