# Every target sets up what it needs: the virtual environment, the build and the data.

PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
BUILD_INPUTS := pyproject.toml setup.py $(wildcard kernels/*/*)
EXPERIMENTS := $(basename $(notdir $(sort $(wildcard experiments/*.yaml))))

.PHONY: run test lint bench sanitize results clean
.NOTPARALLEL:  # experiments that run against the clock need the machine to themselves

run: $(READY)
	$(BIN)/python -m qapbench +experiment=drezner_table1 repeats=10

test: $(READY)
	$(BIN)/python -m pytest -q --numprocesses=auto --maxprocesses=4

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(CURDIR)/$(BIN):$$PATH" cython-lint kernels/*/*.pyx kernels/*/*.pxd
	$(BIN)/mypy

# `make bench ONLY=search` takes one part.
bench: $(READY)
	$(BIN)/python -m benchmarks $(ONLY)

# The kernels' tests, on a copy built with bounds checks, AddressSanitizer and UBSan. Needs GCC.
sanitize: $(READY)
	mkdir -p build/sanitize
	cp -Rp conf experiments kernels qapbench tests setup.py pyproject.toml README.md LICENSE build/sanitize
	cd build/sanitize && QAPBENCH_CHECKED=1 ../../$(BIN)/python setup.py -q build_ext --inplace
	cd build/sanitize && ASAN_OPTIONS=detect_leaks=0 \
		LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
		../../$(BIN)/python -m pytest -q --capture=sys --numprocesses=auto --maxprocesses=4 \
		tests/kernels tests/qap/solvers tests/qap/test_solve.py tests/pallet

# Runs every experiment, resuming what is there, and keeps its text, tables and figures.
results: $(EXPERIMENTS:%=reference-%)

reference-%: $(READY)
	mkdir -p results/$*
	$(BIN)/python -m qapbench +experiment=$* > results/$*/report.txt
	rm -rf results/reference/$* && mkdir -p results/reference/$*
	cd results/$* && find . -maxdepth 1 \( -name '*.md' -o -name '*.png' -o -name machine.json \) \
		-exec cp {} ../reference/$* \;
	sed '/^The whole report/d' results/$*/report.txt > results/reference/$*/report.txt

clean:
	rm -rf .venv build *.egg-info qapbench/_kernels/*/*.so

$(READY): $(BUILD_INPUTS)
	$(PYTHON) -m venv .venv
	@echo "Installing the dependencies and compiling the kernels; this takes a few minutes, once."
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@
