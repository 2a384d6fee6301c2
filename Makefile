PYTHON ?= python3
BIN := .venv/bin
# Pyomo looks for glpsol on the PATH.
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: lab test test-browser test-slow test-long lint notebooks bench site diffs

lab: .venv/has-course
	$(BIN)/bedlab lab $(ARGS)

# loadscope keeps a notebook's cells in one kernel, in order.
test: .venv/has-dev
	$(BIN)/pytest -n 2 --dist loadscope $(ARGS)

test-browser: .venv/has-dev
	$(BIN)/pytest -m browser tests $(ARGS)

test-slow: .venv/has-dev
	$(BIN)/pytest -m "marking or changed or trial" -n 2 tests $(ARGS)

test-long: .venv/has-dev
	$(BIN)/pytest -m long -n 2 tests $(ARGS)

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

notebooks: .venv/has-dev
	$(BIN)/python tools/notebooks.py $(ARGS)

bench: .venv/has-bench
	$(BIN)/python -m tools.bench $(ARGS)

site: .venv/has-site
ifdef COURSE
	rm -rf build/handout
	$(BIN)/bedlab handout "$(COURSE)" build/handout
	BEDLAB_COURSE="$(CURDIR)/build/handout" $(BIN)/python -m tools.site $(ARGS)
else
	$(BIN)/python -m tools.site $(ARGS)
endif

diffs:
	git config diff.notebook.textconv "$(PYTHON) tools/notebook_text.py"

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "bedlab needs Python 3.11 or newer. Try: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/has-course: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
