PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
ON_TWO_CORES := --numprocesses 2 --dist loadfile --no-loadscope-reorder

.PHONY: all paper test test-quick test-thorough test-conda test-rivet test-oldest lint debian-browser browser bench pins

all: $(READY)
	@$(BIN)/python -m tools.make run -j8

paper: $(READY)
	@$(BIN)/python -m tools.make run -j8 paper

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"qcm needs Python 3.11 or later, and $(PYTHON) is %d.%d. Try: make PYTHON=python3.11" \
		% sys.version_info[:2])'
	@echo "Setting up .venv. The first time, this takes about a minute."
	@# What you added to it stays, unless it was made with another Python.
	@[ "$$($(BIN)/python -V 2>&1)" = "$$($(PYTHON) -V)" ] && $(BIN)/python -m pip -V > /dev/null 2>&1 \
		|| $(PYTHON) -m venv --clear .venv
	@$(BIN)/python -m tools.make install
	@touch $@

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	PATH="$(CURDIR)/$(BIN):$$PATH" snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

# The pages are tested in the system's Chromium. Root gets Debian's, and others Playwright's own.
debian-browser:
	@command -v chromium > /dev/null || [ "$$(id -u)" != 0 ] || [ ! -f /etc/debian_version ] || { \
		echo "The tests need a browser: installing chromium and fonts-dejavu-core with apt-get."; \
		apt-get update -qq; \
		apt-get install -qq --yes --no-install-recommends chromium fonts-dejavu-core > /dev/null; } || true

browser: debian-browser $(READY)
	@command -v chromium > /dev/null || $(BIN)/playwright install chromium

# The tests include the smoke workflow, run from the checkout and from a freshly built wheel.
test:
	@$(MAKE) --no-print-directory --jobs 2 lint browser
	$(BIN)/pytest $(ON_TWO_CORES) -m "not thorough"

test-quick: $(READY)
	$(BIN)/pytest $(ON_TWO_CORES) -m "not slow and not thorough"

# With these, `make test` would take more than ten minutes on a slow machine.
test-thorough: $(READY)
	$(BIN)/pytest $(ON_TWO_CORES) -m thorough

# These two build real environments, so they are no part of `make test`.
test-conda: $(READY)
	$(BIN)/pytest tests/external/test_conda.py

test-rivet: $(READY)
	$(BIN)/pytest --capture=no tests/external/test_rivet.py

# The same tests on the lowest versions that pyproject.toml allows.
test-oldest: browser
	$(BIN)/uv venv --quiet --clear --seed --python $(BIN)/python .venv-oldest
	$(BIN)/uv pip compile --quiet --resolution lowest-direct --no-deps --python .venv-oldest \
		pyproject.toml --output-file .venv-oldest/oldest.txt
	$(BIN)/uv pip install --quiet --python .venv-oldest --constraint .venv-oldest/oldest.txt \
		--editable '.[dev]'
	.venv-oldest/bin/pytest $(ON_TWO_CORES) -W ignore::DeprecationWarning

bench: browser
	$(BIN)/python -m benchmarks

# Unlike uv.lock, this output names no registry.
pins:
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		--extra dev pyproject.toml --output-file requirements.txt
