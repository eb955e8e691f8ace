PYTHON ?= python3
BIN := .venv/bin

.PHONY: install demo test coverage lint docs bench check-install test-lowest test-on working-venv

install: .venv/.base

demo: .venv/.base
	$(BIN)/lackwalk run --n1 1000 --n2 800 --marked-x 5,321,870

test: .venv/.dev
	$(BIN)/python -m pytest -q -n 2 --dist worksteal

# The lines and branches that no test reaches. Code that runs in a child process is not seen.
coverage: .venv/.dev
	$(BIN)/python -m pytest -q -n 2 --dist worksteal --cov

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml

# The manual, in docs/_build/html. NOTEBOOKS=off leaves the notebooks without their outputs.
NOTEBOOKS ?= auto
docs: .venv/.dev
	rm -rf docs/_build
	$(BIN)/python -m sphinx -q -W --keep-going -D nb_execution_mode=$(NOTEBOOKS) docs docs/_build/html

bench: .venv/.dev
	$(BIN)/python -m pip install -q -e '.[bench]'
	$(BIN)/python -m benchmarks

# A wheel and a git URL, each in a clean environment outside the checkout.
check-install: .venv/.dev
	bash scripts/check-install.sh $(BIN)/python

# The tests on the oldest direct dependencies that pyproject.toml allows.
test-lowest: RESOLUTION := lowest-direct
test-lowest: test-on

# The tests in a throwaway environment, as in: make test-on PYTHON=python3.13
RESOLUTION ?= highest
test-on: .venv/.dev
	env=$$(mktemp -d) && trap 'rm -rf "$$env"' EXIT && \
	$(PYTHON) -m venv --without-pip "$$env" && \
	$(BIN)/uv pip install -q --python "$$env" --resolution $(RESOLUTION) -e '.[dev]' && \
	"$$env/bin/python" -m pytest -q -n 2 --dist worksteal

working-venv:
	@sh scripts/make-venv.sh "$(PYTHON)"

.venv/.base: pyproject.toml | working-venv
	$(BIN)/python -m pip install -q -e .
	touch $@

.venv/.dev: pyproject.toml | working-venv
	$(BIN)/python -m pip install -q -e '.[dev]'
	touch $@ .venv/.base
