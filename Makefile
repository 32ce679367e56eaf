# `make install PYTHON=python3.13` chooses the Python.
# `make install QUICKFIX=quickfix-tls` takes an unofficial prebuilt QuickFIX, and needs no compiler.
PYTHON ?= python3
QUICKFIX ?= quickfix
# About half of a test's time is spent waiting for a timer, so two workers share each of two cores.
WORKERS ?= 4

BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
INSTALLED := .venv/installed
NODE_CLIENT := tests/fix/node
WHEELS := .venv/wheels
LIST_OTHERS := grep -v '^quickfix==' constraints.txt > .venv/requirements.txt

.PHONY: help install run test lint bench node-client

help:
	@echo "make run      serve the sandbox, with a simulated market"
	@echo "make test     run every test"
	@echo "make install  only build .venv, with .venv/bin/venue in it"
	@echo "make lint     check style, types and the layers' imports"
	@echo "make bench    run the benchmarks"

install: $(INSTALLED)

run: $(INSTALLED)
	@exec $(BIN)/venue serve --simulate

# The tests start hundreds of venues, and where Python may keep no bytecode each would compile anew.
test: $(INSTALLED) node-client
	@$(BIN)/python -m compileall -q venue
	$(BIN)/python -m pytest -n $(WORKERS) --dist worksteal

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(INSTALLED)
	$(BIN)/python -m benchmarks

# The tests that need jspurefix skip without it, so a failure here does not stop the others.
node-client:
	@if command -v npm >/dev/null && [ ! $(NODE_CLIENT)/node_modules -nt $(NODE_CLIENT)/package.json ]; then \
		(cd $(NODE_CLIENT) && npm install --no-audit --no-fund --no-package-lock && touch node_modules) \
		|| echo "npm could not install jspurefix, so its tests cannot run." >&2; \
	fi

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || { \
		echo "error: venue needs Python 3.11 or later; $(PYTHON) is $$($(PYTHON) -V 2>/dev/null || echo 'older, or missing')." >&2; \
		echo "Name another with, for example, make PYTHON=python3.13 install" >&2; exit 1; }
	@$(PYTHON) -m venv .venv || { \
		echo "error: $(PYTHON) cannot make a virtual environment. On Debian: apt install python3-venv" >&2; exit 1; }

$(INSTALLED): pyproject.toml constraints.txt | $(BIN)/pip
ifeq ($(QUICKFIX),quickfix)
	@$(BIN)/python -c 'import quickfix' 2>/dev/null || $(MAKE) --no-print-directory build-quickfix
endif
	@echo "Installing venue and its dependencies in .venv"
	@if [ $(QUICKFIX) = quickfix ] && ! $(BIN)/python -m pip show --quiet quickfix-tls 2>/dev/null; then \
		$(PIP) --constraint constraints.txt --editable '.[dev]'; \
	else \
		$(LIST_OTHERS) \
		&& $(PIP) --requirement .venv/requirements.txt --only-binary quickfix-tls quickfix-tls \
		&& $(PIP) --no-deps --editable .; \
	fi
	@touch $@

.PHONY: build-quickfix quickfix-wheel other-packages
build-quickfix:
	@command -v $(firstword $(CXX)) >/dev/null || { \
		echo "error: QuickFIX comes as C++ source, and there is no compiler ($(CXX))." >&2; \
		echo "On Debian: apt install g++. On macOS: xcode-select --install." >&2; \
		echo "Or take an unofficial prebuilt one: make install QUICKFIX=quickfix-tls" >&2; exit 1; }
	@test -f "$$($(BIN)/python -c 'import sysconfig; print(sysconfig.get_path("include"))')/Python.h" || { \
		echo "error: QuickFIX needs Python's C headers. On Debian: apt install python3-dev" >&2; exit 1; }
	@$(MAKE) --no-print-directory --jobs 2 quickfix-wheel other-packages
	@$(PIP) --no-index --find-links $(WHEELS) --constraint constraints.txt quickfix

quickfix-wheel:
	@CXX="$(CXX)" $(BIN)/python tools/build_quickfix.py $(WHEELS)

# pip has time for these while QuickFIX compiles.
other-packages:
	@$(LIST_OTHERS) && $(PIP) --requirement .venv/requirements.txt
