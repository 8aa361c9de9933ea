# Every target installs what it lacks, through scripts/setup.sh.
SHELL := bash
.SHELLFLAGS := -euo pipefail -c
TOOLS := . scripts/env.sh &&

.PHONY: test
test:
	@scripts/setup.sh test
	$(TOOLS) cargo fmt --check
	$(TOOLS) cargo clippy --locked --all-targets -- -D warnings
	shellcheck -x scripts/*.sh .ci/run
	$(TOOLS) cargo test --locked
