PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test lint types

demo: $(VENV)/.installed
	$(BIN)/ckc exact instances/examples/uniform-100.txt -k 5 -L 19

test: $(VENV)/.developing
	$(BIN)/pytest -q -n 2

lint: $(VENV)/.developing types
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# mypy cannot follow the mapping of folders to one package, so it reads a copy laid out as the wheel is.
types: $(VENV)/.developing
	@tree=$$(mktemp -d) && cp -r ckc $$tree && cp -r heuristics instances models $$tree/ckc && \
	(cd $$tree && $(abspath $(BIN))/mypy --config-file $(CURDIR)/pyproject.toml --cache-dir $(CURDIR)/.mypy_cache -p ckc); \
	status=$$?; rm -rf $$tree; exit $$status

$(VENV)/.installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q -c constraints.txt -e .
	@touch $@

$(VENV)/.developing: $(VENV)/.installed
	$(BIN)/pip install -q -c constraints.txt -e ".[dev]"
	@touch $@
