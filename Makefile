# `make` needs only Python 3.11 or newer. It installs into .venv and reproduces the paper.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet
SNAKEMAKE := $(BIN)/snakemake
# Each core runs tests of its own, so BLAS keeps to one thread.
PARALLEL := --numprocesses auto --maxprocesses 4 --dist worksteal
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest $(PARALLEL)
QUICK := --ignore tests/workflow -m "not slow"

.PHONY: all test quick test-guides test-oldest test-newest report bench lint test-wheel test-conda test-cluster docs reference site validation lock

all: .venv/installed
	$(SNAKEMAKE) reproduce-all

test: .venv/installed
	$(PYTEST)

quick: .venv/installed
	$(PYTEST) $(QUICK)

# Runs the examples of the README and the guides, and checks the output that they show.
test-guides: .venv/installed
	$(PYTEST) tests/guides/check.py

# The quick tests with every dependency at its lower bound, and on the newest Python.
test-oldest test-newest: $(BIN)/uv
	OPENBLAS_NUM_THREADS=1 bash tests/versions.sh $(@:test-%=%) $(PARALLEL) $(QUICK)

report: all
	$(SNAKEMAKE) reproduce-all --report results/report.html

bench: .venv/installed
	$(BIN)/python benchmarks/run.py

lint: .venv/linters
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow/folder.smk workflow/rules
	$(SNAKEMAKE) --lint

test-wheel: .venv/installed
	bash tests/installed/check.sh

# Needs conda. Every job runs in the environment of environment.yml.
test-conda: .venv/installed
	$(SNAKEMAKE) reproduce-all --forceall --sdm conda

# Installs and starts SLURM, so it needs root.
test-cluster: .venv/installed
	bash tests/cluster/check.sh

docs: all
	$(BIN)/python docs/refresh.py

# Rewrites the pages of docs/reference that come from the code.
reference: .venv/installed
	$(BIN)/python docs/make_reference.py

# Builds the manual in site/. A broken link, anchor or formula fails the build.
site: .venv/site
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict

# DATA is the folder of measurements and hulls that docs/validation.md describes.
validation: .venv/installed
	$(SNAKEMAKE) validate --configfile docs/validation.yaml --config 'validation={folder: "$(DATA)"}'
	$(BIN)/python docs/validation_page.py results/validation/public "$(DATA)"

COMPILE := uv pip compile --quiet --universal --python-version 3.11 --generate-hashes --no-header --no-annotate
lock:
	$(COMPILE) pyproject.toml --extra cad --extra cluster --extra loggers --extra maps --group test -o requirements/base.txt
	$(COMPILE) --group lint --constraint requirements/base.txt -o requirements/lint.txt
	$(COMPILE) --group site --constraint requirements/base.txt -o requirements/site.txt

.venv/installed: requirements/base.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("thinship needs Python 3.11 or newer: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(INSTALL) --require-hashes --requirement requirements/base.txt
	$(INSTALL) --no-deps --no-build-isolation --editable .
	touch $@

$(BIN)/uv: | .venv/installed
	$(INSTALL) 'uv>=0.9'

.venv/linters: requirements/lint.txt .venv/installed
	$(INSTALL) --require-hashes --requirement requirements/lint.txt
	touch $@

.venv/site: requirements/site.txt .venv/installed
	$(INSTALL) --require-hashes --requirement requirements/site.txt
	touch $@
