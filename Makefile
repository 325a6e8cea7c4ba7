PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test docs figures notebooks benchmarks mutants

demo: $(VENV)/has-core
	$(BIN)/netmoments analyze --example les-miserables

test: $(VENV)/has-test
	$(BIN)/pytest -q -n 2

docs: $(VENV)/has-docs
	$(BIN)/sphinx-build --fresh-env --fail-on-warning --keep-going --quiet docs site

figures: $(VENV)/has-core
	$(BIN)/python docs/figures/draw.py

# Only graspologic's data files are read. Its code would need an older numpy.
notebooks: $(VENV)/has-notebooks
	$(BIN)/python -m pip install --quiet --no-deps --ignore-requires-python graspologic
	$(BIN)/jupyter nbconvert --to notebook --execute --inplace --ExecutePreprocessor.record_timing=False notebooks/*.ipynb

benchmarks: $(VENV)/has-benchmarks
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/graph_collections.py speed memory
	$(BIN)/python benchmarks/typed_and_constrained.py

# Options go in ARGS, as in: make mutants ARGS='--survivors seed-2026'
mutants: $(VENV)/has-mutation
	$(BIN)/python benchmarks/mutants.py $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.$(if $(filter core,$*),,[$*])'
	@touch $@
