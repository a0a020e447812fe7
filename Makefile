PYTHON ?= python3
BIN := .venv/bin
UV := .tools/uv/bin/uv
PROTOC := .tools/protoc/.ready

.PHONY: demo test test-slow lint protos check-protos

demo: .venv/.ready  ## Start a server and solve the example project on it
	$(BIN)/paysched demo

test: .venv/.dev  ## Run the tests
	$(BIN)/python -c "import paysched_solver; paysched_solver.warm_up()"
	$(BIN)/pytest -n 2 --dist loadfile -m "not slow"

test-slow: .venv/.dev  ## Run the tests that install packages or kill processes
	$(BIN)/pytest -m slow

lint: .venv/.dev  ## Check style, types and the direction of imports
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

protos: .venv/.dev $(PROTOC)  ## Format the contract and generate its Python code
	$(BIN)/buf format --write
	scripts/generate-protos

check-protos: .venv/.dev $(PROTOC)  ## Check the contract's style, compatibility and generated code
	scripts/check-protos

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
