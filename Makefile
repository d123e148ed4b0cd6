PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
CLUSTERBENCH := $(BIN)/clusterbench
RUNNABLE := $(VENV)/.runnable
INSTALLED := $(VENV)/.installed

configs_of = $(sort $(wildcard configs/$(1)_*.yaml))
PAPERS := dls inca merge convex
PAPER_CONFIGS := $(filter-out configs/dls_a1.yaml,$(foreach paper,$(PAPERS),$(call configs_of,$(paper))))
# Empty it, as in `make tables FORCE=`, to go on with an interrupted run.
FORCE ?= --force

.PHONY: demo docs pictures test test-collection test-bounds-checked test-lowest lint bench report tables tables-bounds best-known tables-quick $(PAPERS:%=tables-%)

# Where A1 cannot be had, it takes data that ships with the package.
demo: $(RUNNABLE)
	@name=dls_a1; $(CLUSTERBENCH) fetch a1 || { name=demo; echo 'Going on with Iris and Breast Cancer.'; }; \
	$(CLUSTERBENCH) run configs/$$name.yaml && $(CLUSTERBENCH) report results/$$name

$(RUNNABLE): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable .
	touch $@

$(INSTALLED): $(RUNNABLE)
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@

test test-collection test-bounds-checked: export CLUSTERBENCH_OFFLINE = 1
# The tests start many processes, and each would compile the sources again.
test test-bounds-checked: export PYTHONDONTWRITEBYTECODE =
test: $(INSTALLED)
	$(BIN)/pytest --quiet --numprocesses auto --dist worksteal

# Each worker collects the tests for itself, so no id may depend on the clock or on the order of a set.
collect = PYTHONHASHSEED=$(1) TZ=$(2) $(BIN)/pytest --quiet --collect-only | grep :: > $(VENV)/collected-$(1)
test-collection: $(INSTALLED)
	$(call collect,1,UTC0)
	sleep 2
	$(call collect,2,UTC-14)
	diff $(VENV)/collected-1 $(VENV)/collected-2

test-bounds-checked: $(INSTALLED)
	NUMBA_BOUNDSCHECK=1 $(BIN)/pytest --quiet --numprocesses auto --dist worksteal tests/compiling tests/kernels tests/algorithms tests/choosing

# The tests again, with every dependency at the lowest version that pyproject.toml allows.
test-lowest: export CLUSTERBENCH_OFFLINE = 1
test-lowest:
	$(PYTHON) -m venv --clear .venv-lowest
	sed -nE 's/.*"([a-z0-9-]+)(\[[a-z]+\])?>=([0-9.]+)".*/\1==\3/p' pyproject.toml > .venv-lowest/pins.txt
	.venv-lowest/bin/pip install --quiet --editable '.[dev]' --constraint .venv-lowest/pins.txt
	.venv-lowest/bin/pytest --quiet

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# flspp runs on NumPy 2, but asks for NumPy 1. Of wordllama only a file of embeddings is read.
bench: $(INSTALLED)
	$(BIN)/pip install --quiet --editable '.[bench]'
	$(BIN)/pip install --quiet --no-deps flspp wordllama
	$(BIN)/python -m benchmarks $(ONLY)

tables: $(INSTALLED)
	$(CLUSTERBENCH) run $(FORCE) --out results/paper $(PAPER_CONFIGS)
	$(MAKE) report

$(PAPERS:%=tables-%): tables-%: $(INSTALLED)
	$(CLUSTERBENCH) run $(FORCE) --out results/paper $(filter configs/$*_%,$(PAPER_CONFIGS))
	$(CLUSTERBENCH) report --check results/paper/$*_*

tables-bounds: $(INSTALLED)
	$(CLUSTERBENCH) run $(FORCE) --out results/paper $(call configs_of,bounds)
	$(MAKE) report

best-known: $(INSTALLED)
	$(CLUSTERBENCH) run $(FORCE) --out results best_known
	$(MAKE) report

report: $(INSTALLED)
	$(BIN)/python -m scripts.keep_records
	$(BIN)/python scripts/best_known.py > datasets/best_known.csv
	$(CLUSTERBENCH) report --papers -o results/report.html
	$(CLUSTERBENCH) report --papers -o results/report.txt
	$(CLUSTERBENCH) report --papers --summary -o docs/background/scoreboard.md
	$(CLUSTERBENCH) report --papers --summary --check

tables-quick: $(INSTALLED)
	rm -rf results/quick
	$(CLUSTERBENCH) run --quick --skip-unavailable --out results/quick configs/*.yaml
	$(CLUSTERBENCH) report results/quick -o results/quick/report.html --check

# A warning, such as for a broken link, fails the build.
docs: $(INSTALLED)
	$(BIN)/python scripts/reference.py
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning --keep-going docs site

pictures: $(INSTALLED)
	$(BIN)/python scripts/pictures.py
