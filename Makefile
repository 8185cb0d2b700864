PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready
SMALL := results/.small
# Systems differ in the standard library, so their checks leave out the slow third-party types.
ELSEWHERE := --config-file= --no-site-packages --ignore-missing-imports src

.PHONY: run test quick coverage lint reference compare small-run benchmark check-install \
	check-faults check-reruns check-slurm check-newest

run: $(READY)
	$(BIN)/evokelet run --cores 8

test: $(READY)
	$(BIN)/pytest -n 2 --dist loadgroup

quick: $(READY)
	$(BIN)/pytest -n 2 --quick -q -rfE

coverage: $(READY)
	$(BIN)/pytest -n 2 --dist loadgroup --cov --cov-report term --cov-report html

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy $(ELSEWHERE) --platform win32 --cache-dir .mypy_cache/win32
	$(BIN)/mypy $(ELSEWHERE) --platform darwin --cache-dir .mypy_cache/darwin
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

reference: run small-run
	$(BIN)/python tools/reference.py refresh results results/reference/papers
	$(BIN)/python tools/reference.py refresh $(SMALL) results/reference/ci

compare: run
	$(BIN)/python tools/reference.py compare results results/reference/papers

small-run: $(READY)
	$(BIN)/evokelet run --cores 8 --configfile config/ci.yaml --config results=$(SMALL)

benchmark: $(READY)
	$(BIN)/pip install --quiet --constraint requirements.lock fcwt ssqueezepy
	for name in one_signal analyses time_frequency ingest cleaning_speed dense whole_runs; do \
		$(BIN)/python tests/benchmarks/$$name.py && echo || exit 1; \
	done
	$(PYTHON) -m venv $(VENV)/peer
	$(VENV)/peer/bin/pip install --quiet 'mne-bids-pipeline==1.10.*'
	$(BIN)/python tests/benchmarks/bids_study.py $(abspath $(VENV))/peer/bin/mne_bids_pipeline

check-install: $(READY)
	tools/check_install.sh wheel papers
	tools/check_install.sh git

check-faults: $(READY)
	$(BIN)/python tools/check_faults.py

check-reruns: $(READY)
	$(BIN)/python tests/editing.py

check-slurm: $(READY)
	tools/check_slurm.sh

# The newest releases that pyproject.toml allows, in place of the lock's.
check-newest:
	$(PYTHON) -m venv --clear $(VENV)/newest
	$(VENV)/newest/bin/pip install --quiet --editable '.[dev,slurm]'
	$(VENV)/newest/bin/pytest -n 2 --dist loadgroup

$(READY): requirements.lock pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --requirement requirements.lock
	$(BIN)/pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@
