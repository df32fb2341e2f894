BIN := .venv/bin
AS_ROOT := $(if $(filter 0,$(shell id -u)),,sudo)

.PHONY: demo test yosys

demo: .venv/installed
	mkdir -p build
	$(BIN)/revc compile sha256 --entry hash -o build/sha256.qasm
	$(BIN)/revc cost sha256 --entry hash
	$(BIN)/revc verify sha256 --entry hash

test: .venv/installed-dev yosys
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest -q -n auto --dist worksteal

yosys:
	command -v yosys || { $(AS_ROOT) apt-get update -q && $(AS_ROOT) apt-get install -q -y --no-install-recommends yosys; }

.venv/installed: pyproject.toml
	python3 -m venv .venv
	$(BIN)/pip install -q -e .
	touch $@

.venv/installed-dev: pyproject.toml
	python3 -m venv .venv
	$(BIN)/pip install -q -e '.[dev]'
	touch $@ .venv/installed
