PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
UV := $(shell command -v uv 2>/dev/null || echo $(BIN)/uv)
INSTALL := $(UV) pip install --quiet --compile-bytecode --python $(BIN)/python \
	--constraints requirements.lock --editable .

PYTEST := $(BIN)/pytest --numprocesses 4 --dist loadfile --no-loadscope-reorder

.PHONY: run test test-image test-odoo clients check lint bench soak lock

run: .venv/.runtime
	@CASHLINE_LOG_LEVEL=$${CASHLINE_LOG_LEVEL:-warning} exec $(BIN)/cashline serve \
		--port $(PORT) --data-dir .cashline --demo examples/tool-room.json

test: .venv/.dev
	$(BIN)/cashline compile
	$(PYTEST)

check: lint
	$(BIN)/cashline compile
	$(PYTEST) -m 'not server'

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(BIN)/hadolint Dockerfile
	$(BIN)/check-jsonschema --builtin-schema vendor.compose-spec deploy/compose.yaml

# Needs Node 18 or later, and npm.
clients: .venv/.dev .venv/.generator tests/clients/node_modules/.package-lock.json
	$(BIN)/cashline compile
	$(BIN)/pytest tests/clients

# Needs Debian. The first run downloads Odoo, which takes 1.5 GB in the user's cache folder.
test-odoo: .venv/.dev
	$(BIN)/cashline compile
	PYTHON=$(PYTHON) $(BIN)/pytest -x tests/odoo

# Needs Debian and root. It builds REVISION, by default HEAD, in the user's cache folder.
test-image: .venv/.dev
	REVISION=$(REVISION) $(BIN)/pytest tests/image

# PARTS names the benchmarks to run, and YARDSTICK and ANNEALER programs to run beside the searches.
bench: .venv/.bench
	$(BIN)/python -m benchmarks $(PARTS) $(if $(YARDSTICK),--yardstick $(YARDSTICK)) \
		$(if $(ANNEALER),--annealer $(ANNEALER))

# RUNS, KILLS and FAILOVERS set its size.
soak: .venv/.dev
	$(BIN)/cashline compile
	$(BIN)/python -m benchmarks.soak $(if $(RUNS),--runs $(RUNS)) $(if $(KILLS),--kills $(KILLS)) \
		$(if $(FAILOVERS),--failovers $(FAILOVERS))

lock: | .venv/.created
	$(UV) pip compile --quiet pyproject.toml --group dev --group bench --universal \
		--python-version 3.11 --generate-hashes --custom-compile-command "make lock" --output-file requirements.lock
	$(UV) pip compile --quiet --group generator --universal --python-version 3.11 --generate-hashes \
		--custom-compile-command "make lock" --output-file tests/clients/requirements.lock

.venv/.created:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"Cashline needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	@echo "Setting up the environment in .venv"
	@if command -v uv >/dev/null; then uv venv --quiet --allow-existing --python $(PYTHON) .venv; \
	else $(PYTHON) -m venv .venv && $(BIN)/pip install --quiet --disable-pip-version-check uv; fi
	@touch $@

.venv/.runtime: pyproject.toml requirements.lock | .venv/.created
	@$(INSTALL)
	@touch $@

.venv/.dev: pyproject.toml requirements.lock | .venv/.created
	@$(INSTALL) --group dev
	@touch $@

.venv/.bench: pyproject.toml requirements.lock | .venv/.created
	@$(INSTALL) --group bench
	@touch $@

# An environment of its own, or its limit on httpx would hold back the service's.
.venv/.generator: tests/clients/requirements.lock | .venv/.created
	@$(UV) venv --quiet --allow-existing --python $(BIN)/python .venv/generator
	@$(UV) pip sync --quiet --python .venv/generator/bin/python $<
	@touch $@

tests/clients/node_modules/.package-lock.json: tests/clients/package-lock.json
	@cd tests/clients && npm ci --ignore-scripts --no-audit --no-fund --loglevel error
	@touch $@
