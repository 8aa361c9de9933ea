# Every target installs what it lacks, through scripts/setup.sh.
SHELL := bash
.SHELLFLAGS := -euo pipefail -c
TOOLS := . scripts/env.sh &&
WASM := --target wasm32-unknown-unknown --no-default-features --features web
TRUNK := RUSTC_WORKSPACE_WRAPPER="$$PWD/scripts/rustc-small.sh" trunk
PORT ?= 8080
COMMIT ?= HEAD
PROFILE ?= release

.PHONY: serve dist package test hunt compat consumers lint test-native test-browser bench bench-page bench-paper bench-solver bench-boundary bench-patterns bench-against pictures build-tools test-tools
.NOTPARALLEL:

serve: build-tools
	$(TOOLS) $(TRUNK) serve --release --offline --port $(PORT)

dist: build-tools
	$(TOOLS) $(TRUNK) build --release --offline

# The npm package, as target/package/gwrm-VERSION.tgz.
package: dist
	$(TOOLS) node scripts/package.mjs

test: lint test-native test-browser

lint: test-tools
	$(TOOLS) cargo fmt --check
	$(TOOLS) cargo fmt --check --manifest-path benches/Cargo.toml --package equations --package etdrk4 --package native --package ours --package peers
	$(TOOLS) cargo clippy --locked --all-targets -- -D warnings
	$(TOOLS) cargo clippy --locked $(WASM) -- -D warnings
	$(TOOLS) eslint .
	$(TOOLS) tsc
	$(TOOLS) "$$GWRM_TOOLS/python/bin/ruff" check --quiet benches scripts
	$(TOOLS) "$$GWRM_TOOLS/python/bin/ruff" format --check --quiet benches scripts
	$(TOOLS) "$$GWRM_TOOLS/python/bin/mypy"
	shellcheck -x scripts/*.sh benches/*.sh .ci/run

test-native: test-tools
	$(TOOLS) cargo test --locked

test-browser: test-tools dist
	$(TOOLS) cargo build --locked
	$(TOOLS) node --test --test-concurrency=1 --test-reporter=spec tests/browser/*.test.mjs

# Looks for a wrong `ok` among 20,000 random models. `FIRST_SEED` and `MODELS` choose others.
hunt: build-tools
	$(TOOLS) cargo test --locked --test solver -- --ignored --nocapture hunt::long

# Checks that all that the release offered to programs still works.
compat:
	@scripts/setup.sh compat
	scripts/compat.sh names
	scripts/compat.sh tests

# Checks that a program outside the checkout can use the crate, both packaged and from git.
consumers:
	scripts/consumers.sh

bench: bench-page bench-paper bench-solver bench-boundary bench-patterns

bench-page: test-tools dist
	$(TOOLS) node benches/page.mjs
	$(TOOLS) node benches/examples.mjs
	$(TOOLS) node benches/sweep.mjs

bench-paper: test-tools dist
	$(TOOLS) node benches/paper.mjs
	$(TOOLS) cargo build --locked
	$(TOOLS) node benches/slices.mjs

# `make bench-solver CASES='kepler|chain'` runs the cases whose names match.
bench-solver: test-tools
	@scripts/setup.sh cvode
	benches/build.sh ours peers
	benches/build-native.sh
	$(TOOLS) node benches/solver.mjs '$(CASES)'

# Races boundary values against SciPy, which only this target installs. It takes CASES too.
bench-boundary:
	@scripts/setup.sh scipy
	$(TOOLS) "$$GWRM_TOOLS/scipy/bin/python" -B benches/boundary/race.py --profile $(PROFILE) '$(CASES)'

bench-patterns: test-tools
	benches/build.sh ours etdrk4
	$(TOOLS) node benches/patterns.mjs
	$(TOOLS) cargo test --locked --lib -- --ignored every_pattern

# `make bench-against COMMIT=7e65f58` times the solver beside that commit's. It takes CASES too.
bench-against: COMMIT_ID = $(shell git rev-parse --short '$(COMMIT)')
bench-against: test-tools
	benches/build-commit.sh '$(COMMIT_ID)'
	benches/build.sh ours
	$(TOOLS) node benches/against.mjs '$(COMMIT_ID)' '$(CASES)'

# Redraws the gallery's pictures and the manual's screenshots, which are committed.
pictures: test-tools dist
	$(TOOLS) node scripts/pictures.mjs

build-tools:
	@scripts/setup.sh build

test-tools:
	@scripts/setup.sh test
