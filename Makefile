PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: all test test-oldest lint bench pins

all: $(READY)
	$(BIN)/snakemake -j8

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"qcm needs Python 3.11 or later, and $(PYTHON) is %d.%d. Try: make PYTHON=python3.11" \
		% sys.version_info[:2])'
	$(PYTHON) -m venv --clear .venv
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

# The same tests on the lowest versions that pyproject.toml allows.
test-oldest: $(READY)
	$(BIN)/uv venv --quiet --clear --seed --python $(BIN)/python .venv-oldest
	$(BIN)/uv pip compile --quiet --resolution lowest-direct --no-deps --python .venv-oldest \
		pyproject.toml --output-file .venv-oldest/oldest.txt
	$(BIN)/uv pip install --quiet --python .venv-oldest --constraint .venv-oldest/oldest.txt \
		--editable '.[dev]'
	.venv-oldest/bin/pytest --numprocesses 2 --dist loadfile -W ignore::DeprecationWarning

bench: $(READY)
	$(BIN)/python -m benchmarks

# Unlike uv.lock, this output names no registry.
pins:
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		--extra dev pyproject.toml --output-file requirements.txt
