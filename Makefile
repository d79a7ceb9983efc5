# Each target makes the environment that it needs.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test test-oldest lint bench notebooks

demo: $(VENV)/installed
	$(BIN)/symgear derive zf-8hp70
	$(BIN)/symgear sheet zf-8hp70 -o build/demo/zf-8hp70.tex
	$(BIN)/symgear sheet zf-8hp70 -o build/demo/zf-8hp70.html
	$(BIN)/symgear code zf-8hp70 --lang c -o build/demo
	$(BIN)/symgear code zf-8hp70 --lang python -o build/demo

test: $(VENV)/installed-for-tests
	$(BIN)/python -m pytest -n auto

# Pins each dependency in pyproject.toml to its lower bound.
test-oldest:
	$(PYTHON) -m venv .venv-oldest
	sed -n '/^dependencies/,/^]/s/^ *"\(.*\)>=\(.*\)",/\1==\2/p' pyproject.toml > .venv-oldest/oldest.txt
	.venv-oldest/bin/python -m pip install --quiet --constraint .venv-oldest/oldest.txt --editable '.[test]'
	.venv-oldest/bin/python -m pytest -n auto

lint: $(VENV)/installed-for-tests
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/installed
	@echo "| Work | Measured | Target | |"; echo "| --- | --- | --- | --- |"
	@for script in engine generated_code checking sheets tooth_search; do $(BIN)/python benchmarks/$$script.py || exit; done

notebooks: $(VENV)/installed-for-tests
	$(BIN)/jupyter execute --inplace --NotebookClient.record_timing=False notebooks/*.ipynb

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/installed-for-tests: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[test]'
	touch $@
