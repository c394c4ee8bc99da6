# Needs only Python 3.11 or later. Everything else is installed into .venv.
PYTHON ?= python3
PORT ?= 8000
DATA_DIR ?= .data
TEST_PROCESSES ?= 2
UV = .venv/bin/python -m uv --quiet --system-certs
PIP = .venv/bin/python -m pip --quiet --disable-pip-version-check
# uv is much faster, but only pip knows of a mirror that is set in pip.conf.
install = $(UV) pip install --python .venv/bin/python --compile-bytecode -r $(1) -e . \
	|| $(PIP) install -r $(1) -e .

# Tests and workers start many processes, and each would compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint train pins

demo: .venv/.app
	@CONTRACT2PLAN_TIME_LIMIT=$${CONTRACT2PLAN_TIME_LIMIT:-10} exec .venv/bin/python -m contract2plan_site \
		serve --demo --port "$(PORT)" --data-dir "$(DATA_DIR)"

test: .venv/.tools
	.venv/bin/python -m tests.support.browser
	.venv/bin/python -m pytest --numprocesses $(TEST_PROCESSES) --dist loadfile $(ARGS)

lint: .venv/.tools
	@status=0; for check in "ruff check" "ruff format --check" mypy "lint-imports --no-logo"; do \
		echo "$$check"; .venv/bin/$$check || status=1; done; exit $$status

# After a change to the training sentences or the reader's vocabulary.
train: .venv/.tools
	.venv/bin/python -m training

# After a change to the dependencies in pyproject.toml. Versions that still fit stay as they are.
pins: .venv/.uv
	$(UV) pip compile --universal --python-version 3.11 --no-header --no-annotate \
		pyproject.toml --output-file requirements.txt >/dev/null
	$(UV) pip compile --universal --python-version 3.11 --no-header --no-annotate \
		pyproject.toml --all-extras --group dev --constraints requirements.txt \
		--output-file requirements-dev.txt >/dev/null

.venv/.app: .venv/.uv requirements.txt pyproject.toml
	@echo "Installing Contract2Plan into .venv ..."
	@$(call install,requirements.txt)
	@touch $@

.venv/.tools: .venv/.uv requirements-dev.txt pyproject.toml
	@echo "Installing Contract2Plan and its tools into .venv ..."
	@$(call install,requirements-dev.txt)
	@touch $@ .venv/.app

# Debian ships Python without ensurepip. The system's pip can then fill a bare environment.
.venv/.uv:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' \
		|| { echo "Contract2Plan needs Python 3.11 or later: make demo PYTHON=python3.12"; exit 2; }
	@test -x .venv/bin/python || $(PYTHON) -m venv --without-pip .venv
	@.venv/bin/python -m ensurepip >/dev/null 2>&1 \
		|| $(PYTHON) -m pip --python .venv/bin/python --quiet install pip \
		|| { echo "This Python has no pip. On Debian or Ubuntu: apt install python3-venv"; exit 2; }
	@$(PIP) install uv==0.13.15
	@touch $@
