PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
# What `make results` needs, and that with the extras and the developers' tools.
RUNNABLE := .venv/.runnable
COMPLETE := .venv/.complete

# uv installs in seconds. `make UV=` uses pip, for an index that only pip is set up for.
UV ?= $(shell uv --version >/dev/null 2>&1 && echo uv)
ifeq ($(UV),)
CREATE := $(PYTHON) -m venv .venv
INSTALL := $(BIN)/python -m pip install --quiet --no-compile
else
CREATE := $(UV) venv --quiet --seed --python "$$($(PYTHON) -c 'import sys; print(sys.executable)')" .venv
INSTALL := $(UV) pip install --quiet --python $(BIN)/python
endif
# Neither compiles the bytecode, so the few modules in use have to keep theirs.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: results test test-slow lint bench lock

results: $(RUNNABLE)
	@$(BIN)/lyafeedback run --cores $(CORES)

test: $(COMPLETE)
	$(BIN)/pytest --numprocesses 2 --dist loadfile -m "not slow"

test-slow: $(COMPLETE)
	$(BIN)/pytest --numprocesses 2 --dist loadfile -m slow

lint: $(COMPLETE)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow

bench: $(COMPLETE)
	set -e; for script in benchmarks/bench_*.py; do $(BIN)/python $$script; done

# Run it after changing the dependencies in pyproject.toml. It needs uv.
lock:
	uv pip compile --quiet pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --output-file requirements.lock

$(RUNNABLE): pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: try make PYTHON=python3.11")'
	@echo "Installing into .venv"
	@test -x $(BIN)/python || $(CREATE)
	@$(INSTALL) --constraint requirements.lock --editable .
	@touch $@

$(COMPLETE): $(RUNNABLE)
	$(INSTALL) --requirement requirements.lock
	@touch $@
