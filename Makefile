PYTHON ?= python3
BIN := .venv/bin
COMPILED := $(shell grep -rl --include='*.py' '^\# cython:' binpack_cli) \
            $(shell find binpack_cli -name '*.pxd' -o -name '*.h')

.PHONY: run build test lint clean

run: build
	$(BIN)/binpack run bp8.dat --algo all

build: .venv/installed
	@$(MAKE) --silent .venv/built
	@$(BIN)/python -m compileall -q binpack_cli

test: build
	$(BIN)/pytest -q -n 2

lint: build
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

clean:
	rm -rf .venv build dist *.egg-info
	find binpack_cli -name '*.so' -delete

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ .venv/built

.venv/built: setup.py $(COMPILED)
	$(BIN)/python setup.py --quiet build_ext --inplace
	touch $@
