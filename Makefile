# Every target sets up what it needs. Only Python 3.11+ and make must be there already.
PYTHON ?= python3
PORT ?= 8000
HOST := 127.0.0.1
BIN := .venv/bin
# Many tests wait for a server or a browser, so three processes keep two cores busy.
PARALLEL ?= --numprocesses 3 --dist loadfile

.PHONY: demo test test-quick test-production test-windows lint messages

demo: .venv/.ready
	$(BIN)/bidboard demo --host $(HOST) --port $(PORT) $(ARGS)

test: .venv/.ready-test
	$(BIN)/python -m tests.compiling
	$(BIN)/pytest $(PARALLEL) $(ARGS)

# The rules, the agents and the shape of the code, in under a minute. It starts no server.
test-quick: .venv/.ready-test
	$(BIN)/pytest $(PARALLEL) $(ARGS) tests/auction_core/game tests/test_conformance.py \
		tests/guards/test_shape.py $(addprefix tests/experiments/,agent_runner sessions studies trials)

# Again on a PostgreSQL and a Redis of the tests' own. The tests left out use no database, or start
# the one that they are about.
test-production: .venv/.ready-test
	BIDBOARD_TEST_STACK=production $(BIN)/pytest $(PARALLEL) $(ARGS) tests/guards tests/browser/test_study.py \
		$(addprefix tests/experiments/,agent_runner console demo jobs participant realtime sessions trials)

# The Windows build under Wine, with a real browser. Needs x86-64 Linux, apt and micromamba.
test-windows: .venv/.ready-test .venv/.ready-platforms
	.ci/wine
	BIDBOARD_NO_SKIPS=1 BIDBOARD_COMMAND="$(CURDIR)/.venv/windows/bidboard" \
		$(BIN)/pytest $(ARGS) tests/windows

# Also needs Node.js, for the JavaScript checks.
lint: .venv/.ready-test .venv/.ready-lint node_modules/.package-lock.json
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run
	npm run --silent check

# Gathers participants' texts into experiments/locale, and compiles the translations. Needs gettext.
messages: .venv/.ready
	for domain in django djangojs; do $(BIN)/python manage.py makemessages --all --domain $$domain \
		--no-location --no-obsolete --no-wrap --ignore node_modules --ignore tests; done
	$(BIN)/python manage.py compilemessages --ignore .venv

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(None if sys.version_info >= (3, 11) else \
		"bidboard needs Python 3.11 or later. Name one, as in: make demo PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.ready: pyproject.toml | $(BIN)/python
	@echo "Installing bidboard into .venv. This takes a minute, once."
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/.ready-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	@touch $@ .venv/.ready

node_modules/.package-lock.json: package-lock.json
	npm ci --silent
