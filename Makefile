PYTHON ?= python3
BIN := .venv/bin
UV := .tools/uv/bin/uv
PROTOC := .tools/protoc/.ready

.PHONY: demo test test-slow lint protos check-protos bench bench-full load

demo: .venv/.ready  ## Start a server and solve the example project on it
	$(BIN)/paysched demo

test: .venv/.dev  ## Run the tests
	$(BIN)/python -c "import paysched_solver; paysched_solver.warm_up()"
	$(BIN)/pytest -n 2 --dist loadfile -m "not slow"

test-slow: .venv/.dev  ## Run the tests that install packages, kill processes or take long
	$(BIN)/pytest -n 2 --dist loadfile -m slow

lint: .venv/.dev  ## Check style, types and the direction of imports
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/mypy examples/erp.py
	$(BIN)/lint-imports

protos: .venv/.dev $(PROTOC)  ## Format the contract and generate its Python code
	$(BIN)/buf format --write
	$(BIN)/buf breaking --against protos/released.binpb
	$(BIN)/buf build --exclude-source-info --output protos/released.binpb
	scripts/generate-protos

check-protos: .venv/.dev $(PROTOC)  ## Check the contract's style, compatibility and generated code
	scripts/check-protos

bench: .venv/.dev  ## Measure the solver against its peers, in a few minutes
	$(BIN)/python -m tests.benchmarks.solver --quick

bench-full: .venv/.dev  ## Make the tables of docs/benchmarks.md, in a few hours
	$(BIN)/python -m tests.benchmarks.solver
	$(BIN)/python -m tests.benchmarks.decisions
	$(BIN)/python -m tests.benchmarks.advice

load: .venv/.dev  ## Load-test a server of its own with Locust
	$(BIN)/python -m tests.benchmarks.load

$(UV):
	$(PYTHON) -m venv .tools/uv
	.tools/uv/bin/pip install --quiet uv

.venv/.ready: pyproject.toml | $(UV)
	$(UV) venv --quiet --allow-existing --python $(PYTHON) .venv
	$(UV) pip install --quiet --compile-bytecode --python .venv --editable .
	touch $@

.venv/.dev: .venv/.ready
	$(UV) pip install --quiet --compile-bytecode --python .venv --editable '.[mpp,study]' --group dev
	touch $@

$(PROTOC): | $(UV)
	$(UV) venv --quiet --allow-existing --python 3.11 .tools/protoc
	$(UV) pip install --quiet --python .tools/protoc grpcio-tools==1.62.3 'setuptools<80' mypy-protobuf==3.6.0
	touch $@
