PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
REPORT := pipeline/quakesweep/report
CATALOGUES := $(wildcard $(REPORT)/locale/*/LC_MESSAGES/quakesweep.po)
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

.PHONY: demo test test-slow test-all lint docs benchmark validation reference translations lock

demo: $(INSTALLED)
	$(BIN)/quakesweep run configs/demo.yaml --out out/demo

test: $(INSTALLED)
	$(PYTEST) -m "not slow"

test-slow: $(INSTALLED)
	$(PYTEST) -m slow

test-all: test test-slow

docs: $(INSTALLED)
	$(BIN)/mkdocs build --strict

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: $(INSTALLED)
	$(BIN)/python benchmarks/engines.py

validation: $(INSTALLED)
	$(BIN)/python -m validation

reference: $(INSTALLED)
	$(BIN)/python docs/reference.py

# Adds the report's new messages to each catalogue, and drops those that are no longer used. sed removes the headers
# that would churn, and the python-format flag, which Babel wrongly gives to texts such as "90 % interval".
translations: $(INSTALLED)
	mkdir -p build
	$(BIN)/pybabel --quiet extract --mapping-file pyproject.toml --no-location --sort-output --project quakesweep \
		--output-file build/quakesweep.pot $(REPORT)
	$(BIN)/pybabel --quiet update --domain quakesweep --input-file build/quakesweep.pot --output-dir $(REPORT)/locale \
		--no-fuzzy-matching --ignore-obsolete --ignore-pot-creation-date --no-wrap
	sed -i.bak -e '/^"POT-Creation-Date:/d' -e '/^"Generated-By:/d' -e '/^#, python-format$$/d' \
		-e '/^#,/s/, python-format//' $(CATALOGUES)
	rm $(CATALOGUES:=.bak)

# Pins for Python 3.11 to 3.13 on any platform, by name and version alone.
lock: $(INSTALLED)
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file requirements.txt

$(INSTALLED): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "quakesweep needs Python 3.11 or later. Name one, like: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@
