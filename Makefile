# Every target sets up what it needs: the virtual environment, the build and the data.

BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile
RUNNABLE := .venv/built .venv/installed
READY := .venv/built .venv/installed-dev
EXPERIMENTS := $(basename $(notdir $(sort $(wildcard experiments/*.yaml))))

# Packages are installed without bytecode, so each command would compile its imports afresh.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lint format docs pictures wheel bench sanitize arm slurm results clean always
.NOTPARALLEL:  # experiments that run against the clock need the machine to themselves

run: $(RUNNABLE)
	$(BIN)/python -m qapbench +experiment=drezner_table1 repeats=10

test: $(READY)
	$(BIN)/python -m pytest -q --numprocesses=auto --maxprocesses=4 --dist=worksteal

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(CURDIR)/$(BIN):$$PATH" cython-lint kernels/*/*.p*
	$(BIN)/clang-format --dry-run --Werror kernels/*/*pp tests/kernels/*pp benchmarks/*.c
	$(BIN)/mypy

format: $(READY)
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
	$(BIN)/clang-format -i kernels/*/*pp tests/kernels/*pp benchmarks/*.c

# The manual and the API reference, as one site. Any warning, such as a broken link, is an error.
docs: $(READY)
	$(BIN)/python -m sphinx --quiet --fresh-env --fail-on-warning docs build/site
	@echo "The site is at build/site/index.html"

# The manual's pictures of results, from its own examples. Needs Chromium.
pictures: $(RUNNABLE)
	$(BIN)/python tools/pictures.py

# A manylinux wheel in dist/, for the Python of .venv. It is built afresh from the sdist.
wheel: $(READY)
	rm -rf build/wheel
	$(BIN)/python -m build --outdir build/wheel
	PATH="$(CURDIR)/$(BIN):$$PATH" auditwheel repair --strip --wheel-dir dist build/wheel/*.whl

# `make bench ONLY=search` takes one part.
bench: $(READY)
	$(BIN)/python -m benchmarks $(ONLY)

# The kernels' tests, on a copy built with bounds checks, AddressSanitizer and UBSan. Needs GCC.
sanitize: $(READY)
	rm -rf build/sanitize/kernels build/sanitize/qapbench build/sanitize/tests
	mkdir -p build/sanitize
	cp -Rp benchmarks conf experiments kernels qapbench tests build/sanitize
	cp -p setup.py pyproject.toml README.md LICENSE build/sanitize
	find build/sanitize/qapbench -name '*.so' -delete
	cd build/sanitize && QAPBENCH_CHECKED=1 ../../$(BIN)/python setup.py -q build_ext --inplace
	cd build/sanitize && ASAN_OPTIONS=detect_leaks=0 \
		LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
		../../$(BIN)/python -m pytest -q --capture=sys --numprocesses=auto --maxprocesses=4 \
		tests/kernels tests/qap/solvers tests/qap/test_solve.py tests/pallet tests/plant

# The kernels' C++ for aarch64, under emulation, must compute what it does here. It is built without
# aligned new, as for an older macOS. Needs Debian's g++-aarch64-linux-gnu and qemu-user.
FINGERPRINTS := -std=c++17 -O2 -ffp-contract=off -fno-aligned-new -pthread -static -Ikernels \
	tests/kernels/fingerprints.cpp
arm:
	mkdir -p build/arm
	$(CXX) $(FINGERPRINTS) -o build/arm/native
	aarch64-linux-gnu-g++ $(FINGERPRINTS) -o build/arm/aarch64
	build/arm/native > build/arm/native.txt
	qemu-aarch64 build/arm/aarch64 > build/arm/aarch64.txt
	diff build/arm/native.txt build/arm/aarch64.txt
	@echo "aarch64 gives the same $$(wc -l < build/arm/native.txt) results"

# The manual's two SLURM recipes, on a real cluster of one node. See the script for what it needs.
slurm: $(READY)
	sh tools/with_slurm.sh $(BIN)/python -m pytest -q tests/cli/test_launchers.py -k 'slurm or recipe'

# Runs every experiment, resuming what is there, and keeps its text, tables and figures.
results: $(EXPERIMENTS:%=reference-%)

reference-%: $(RUNNABLE)
	mkdir -p results/$*
	$(BIN)/python -m qapbench +experiment=$* > results/$*/report.txt
	rm -rf results/reference/$* && mkdir -p results/reference/$*
	cd results/$* && find . -maxdepth 1 \( -name '*.md' -o -name '*.png' -o -name machine.json \) \
		! -name overview.md -exec cp {} ../reference/$* \;
	sed '/^The whole report/d' results/$*/report.txt > results/reference/$*/report.txt

clean:
	rm -rf .venv build dist *.egg-info
	find qapbench/_kernels -name '*.so' -delete

# `make PYTHON=python3.12` chooses the interpreter. This file changes only if .venv is made anew.
.venv/interpreter: always
	@sh tools/ensure_venv.sh "$(PYTHON)"

.venv/build-tools: .venv/interpreter pyproject.toml
	@sed -n 's/^requires = \[\(.*\)\]/\1/p' pyproject.toml | tr -d '" ' | tr , '\n' > $@.txt
	$(INSTALL) --requirement $@.txt
	@touch $@

.venv/built: .venv/build-tools setup.py $(wildcard kernels/*/*)
	$(BIN)/python setup.py --quiet build_ext --inplace
	@touch $@

# pip finds the kernels built already.
.venv/installed: .venv/build-tools | .venv/built
	$(INSTALL) --no-build-isolation --editable .
	@touch $@

.venv/installed-dev: .venv/build-tools | .venv/built
	$(INSTALL) --no-build-isolation --editable '.[dev]'
	@touch $@ .venv/installed
