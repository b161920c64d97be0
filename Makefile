PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
FOR_DEMO := .venv/.installed-for-demo
COLAB := .venv-colab
# With UV set to uv's path, it installs in the place of pip.
install_for = $(if $(UV),$(UV) pip install --quiet --python $(1),$(1) -m pip install)
IN_PARALLEL := -n 2 --dist loadgroup --no-loadscope-reorder

.PHONY: demo install test test-slow test-long test-colab lint docs benchmark

demo: $(FOR_DEMO)
	$(BIN)/vvwidgets demo $(ARGS)

install: $(INSTALLED)

# The browser tests go first, since they take longest.
test: $(INSTALLED)
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest $(IN_PARALLEL) -m "not slow and not long" $(ARGS)

# The rest: most browser tests, simulations, fresh installs and the whole course.
test-slow: $(INSTALLED)
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest $(IN_PARALLEL) -m slow $(ARGS)

# The error rates of the papers' own tests. Run it when you change one.
test-long: $(INSTALLED)
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest $(IN_PARALLEL) -m long $(ARGS)

# On the package versions that Colab has, with Notebook 6 in the place of its page.
test-colab: $(COLAB)/.installed
	OPENBLAS_NUM_THREADS=1 $(COLAB)/bin/python -m pytest $(IN_PARALLEL) -m "not slow" \
		tests/colab tests/panels $(ARGS)

lint: $(INSTALLED) node_modules/.installed
	npm run --silent lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Open site/index.html afterwards.
docs: $(INSTALLED)
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --conf-dir docs/site . site

benchmark: $(INSTALLED)
	$(BIN)/python -m benchmarks $(ARGS)

$(FOR_DEMO): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --editable ".[app]"
	touch $@

# The pins are installed and the package beside them, so pip fails if it would have to move one.
$(COLAB)/.installed: pyproject.toml .ci/colab-pins.txt
	$(PYTHON) -m venv $(COLAB)
	$(call install_for,$(COLAB)/bin/python) --requirement .ci/colab-pins.txt --editable . \
		hypothesis openpyxl playwright pytest "pytest-xdist>=3.8"
	touch $@

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv .venv
	$(call install_for,$(BIN)/python) --editable ".[test,lint,docs]"
	touch $@

node_modules/.installed: package.json
	npm install --silent
	touch $@
