PYTHON ?= python3
BIN := .venv/bin
SOURCES := $(shell find binpack_cli -name '*.py' -o -name '*.pxd' -o -name '*.h')
install = $(BIN)/python .ci/requirements.py $(1) > .venv/$(1).txt && $(BIN)/pip install --quiet -r .venv/$(1).txt

.PHONY: run build extras test long-check lint sanitize neon-check documents-check install-check lowest-check readers-check optima-check bench results datasets clean

run: build
	$(BIN)/binpack run bp8.dat --algo all

build: .venv/installed
	@$(MAKE) --silent .venv/built
	@$(BIN)/python -m compileall -q binpack_cli

# For figures and Parquet files.
extras: build .venv/has-plot .venv/has-arrow

test: build .venv/has-test
	$(BIN)/pytest -q -n 2 --dist worksteal -m "not install and not long"

# The tests that take longest, among them the commands in the manual.
long-check: build .venv/has-test
	$(BIN)/pytest -q -n 2 --dist worksteal -m long

lint: build .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The compiled code's tests under AddressSanitizer and UBSan, on Linux. With PORTABLE=1, without intrinsics and assembly.
# Workbooks are left out, since their reader's limit on address space is far below what AddressSanitizer reserves.
SANITIZED_FORMATS := $(addprefix formats/,text building roles/layouts roles/grids roles/trees sources/test_binary.py)
SANITIZED := build/sanitized$(PORTABLE)
sanitize: build .venv/has-test
	BINPACK_SANITIZE=1 CFLAGS="$(if $(PORTABLE),-DBINPACK_PORTABLE)" \
	    $(BIN)/python setup.py --quiet build --build-base $(SANITIZED) --build-lib $(SANITIZED)/lib
	cd $(SANITIZED)/lib && PYTHONPATH=$$PWD PYTHONMALLOC=malloc ASAN_OPTIONS=detect_leaks=0 \
	    LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so.6)" \
	    $(CURDIR)/$(BIN)/python -m pytest -q -n 2 --import-mode=append --capture=sys -m "not slow" \
	    $(addprefix $(CURDIR)/tests/,heuristics $(if $(PORTABLE),,model report/test_plan_rows.py report/test_bin_patterns.py $(SANITIZED_FORMATS) optimum balancing datasets algorithms/plugins/test_priority.py adversary/test_annealing.py bench/test_budgets.py::test_flattening))

# The arm64 forms of the compiled code's C helpers, against the portable ones. On Debian it needs the packages
# gcc-aarch64-linux-gnu, libc6-dev-arm64-cross and qemu-user. On arm64 itself, pass ARM_CC=cc ARM_RUN= instead.
ARM_CC ?= aarch64-linux-gnu-gcc -static
ARM_RUN ?= qemu-aarch64
FORMS = $(ARM_CC) -Wall -Werror -ffp-contract=off -I. tests/heuristics/machine_forms.c
neon-check:
	mkdir -p build/neon
	$(FORMS) -O3 -o build/neon/vector
	$(FORMS) -O0 -DBINPACK_PORTABLE -o build/neon/portable
	$(ARM_RUN) build/neon/vector NEON > build/neon/vector.txt
	$(ARM_RUN) build/neon/portable portable > build/neon/portable.txt
	cmp build/neon/portable.txt build/neon/vector.txt
	@echo "The forms agree on $$(wc -l < build/neon/vector.txt) cases."

# Opens the HTML report in a browser and compiles the LaTeX. On Debian it needs the packages chromium, chromium-driver,
# texlive-latex-recommended and poppler-utils.
documents-check: build .venv/has-test
	$(BIN)/pip install --quiet 'selenium>=4.20'
	$(BIN)/pytest -q tests/report/check_documents.py

# Installs from a wheel, an sdist and a git URL into new environments, which takes some minutes.
install-check: build .venv/has-test
	$(BIN)/pytest -q -m install

# The tests in an environment with the lowest version of each dependency that pyproject.toml allows.
lowest-check: build
	$(PYTHON) -m venv --clear build/lowest
	$(BIN)/python tests/lowest_versions.py > build/lowest/constraints.txt
	build/lowest/bin/pip install --quiet --constraint build/lowest/constraints.txt \
	    --config-settings editable_mode=compat --editable '.[dev]'
	build/lowest/bin/pytest -q -n 2 -m "not install"

# Reads some thousand seeded files with this tree and with a release, which is built from the repository's history.
RELEASE ?= 88e54dc
readers-check: build .venv/has-test
	mkdir -p build/$(RELEASE)
	git archive $(RELEASE) | tar x -C build/$(RELEASE)
	cd build/$(RELEASE) && $(CURDIR)/$(BIN)/python setup.py --quiet build_ext --inplace
	$(BIN)/python -m tests.formats.check_release build/$(RELEASE)

# Proves the shipped optima of online-v1 and online-v1-train again.
optima-check: build
	$(BIN)/python -m benchmarks.online_optima

# make bench CPP=path/to/bin-packing ORIGINALS=folder BPPLIB=folder [WEIBULL=file] [SEQUENCES=file] [PUBLISHED="files"] [PCMAX=folder]
#     [PACKINGSOLVER=python] [STOCK_JOBS=folder] [RELEASE=commit] [PARTS="fast pypi"]
bench: build .venv/has-test
	$(BIN)/pip install --quiet 'lightbinpack==0.1.1' 'binpacking==2.0.1' 'prtpy==0.8.3' 'numberpartitioning==0.0.2'
	$(BIN)/python -m benchmarks $(PARTS) $(if $(CPP),--cpp "$(CPP)") \
	    $(if $(ORIGINALS),--originals "$(ORIGINALS)") $(if $(BPPLIB),--bpplib "$(BPPLIB)") \
	    $(if $(WEIBULL),--weibull "$(WEIBULL)") $(if $(SEQUENCES),--sequences "$(SEQUENCES)") --release $(RELEASE) \
	    $(if $(PCMAX),--pcmax "$(PCMAX)") $(addprefix --published ,$(PUBLISHED)) \
	    $(if $(PACKINGSOLVER),--packingsolver "$(PACKINGSOLVER)") $(if $(STOCK_JOBS),--stock-jobs "$(STOCK_JOBS)")

results: build .venv/has-plot
	$(BIN)/python -m benchmarks.results

datasets: build
	$(BIN)/binpack datasets write datasets

clean:
	rm -rf .venv build dist *.egg-info
	find binpack_cli -name '*.so' -delete

# The libraries' own tests and Pygments' lexers are most of their files, and binpack never imports them.
.venv/installed: pyproject.toml
	@echo "Installing the libraries into .venv"
	@$(PYTHON) -m venv .venv
	@$(call install,build) --no-compile
	@$(BIN)/python -m compileall -qq -x '/(tests?|lexers)/.*py' .venv/lib || true
	@BINPACK_COMPILE_LATER=1 $(BIN)/pip install --quiet --no-deps --no-build-isolation \
	    --config-settings editable_mode=compat --editable .
	@touch $@

# What one of the extras in pyproject.toml needs.
.venv/has-%: .venv/installed
	@echo "Installing the extra '$*'"
	@$(call install,$*)
	@touch $@

.venv/built: .venv/installed setup.py $(SOURCES)
	$(BIN)/python setup.py --quiet build_ext --inplace
	touch $@
