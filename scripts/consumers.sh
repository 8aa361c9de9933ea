#!/usr/bin/env bash
# Builds a small program outside the checkout, once on the crate that `cargo package` makes and once on the last commit
# as a git dependency. Each must solve a model to its closed form.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/env.sh
. scripts/env.sh

readonly CHECKOUT=$PWD
outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT
# Both programs, and later runs, share the dependencies that are built.
export CARGO_TARGET_DIR="$CHECKOUT/target/consumers"

# Runs the program under the given name, with the given source of the crate.
consume() {
  local name=$1 source=$2
  mkdir -p "$outside/$name/src"
  cp tests/consumer/program.rs "$outside/$name/src/main.rs"
  cat >"$outside/$name/Cargo.toml" <<TOML
[package]
name = "$name"
edition = "2024"

[dependencies]
gwrm = { $source }

[profile.dev]
debug = false
TOML
  (cd "$outside/$name" && cargo run --quiet)
  echo "consumers: $name solves its model"
}

rm -f "$CARGO_TARGET_DIR"/package/gwrm-*.crate
cargo package --quiet --locked --no-verify --allow-dirty
mkdir "$outside/crate"
# The files get today's date, since cargo would take the archive's old one to mean that nothing has changed.
tar -xzmf "$CARGO_TARGET_DIR"/package/gwrm-*.crate -C "$outside/crate" --strip-components=1
consume from-package "path = \"$outside/crate\""

git clone --quiet --bare "$CHECKOUT" "$outside/gwrm.git"
consume from-git "git = \"file://$outside/gwrm.git\", rev = \"$(git rev-parse HEAD)\""
