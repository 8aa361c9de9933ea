#!/usr/bin/env bash
# Builds the benchmark's wasm modules into benches/target/site, with the flags of the product.
#   benches/build.sh [ours] [peers] [etdrk4]
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/env.sh
. scripts/env.sh

readonly SITE=benches/target/site
level=$(sed -n 's/.*data-wasm-opt="\([^"]*\)".*/\1/p' index.html | head -n 1)
read -ra features <<<"$(sed -n 's/.*data-wasm-opt-params="\([^"]*\)".*/\1/p' index.html | head -n 1)"

for module in "$@"; do
  cargo build --locked --release --target wasm32-unknown-unknown --manifest-path benches/Cargo.toml \
    --target-dir "benches/target/$module" --package "$module"
  wasm-bindgen --target web --no-typescript --out-dir "$SITE" "benches/target/$module/wasm32-unknown-unknown/release/$module.wasm"
  wasm-opt "-O$level" "${features[@]}" --debuginfo "$SITE/${module}_bg.wasm" -o "$SITE/${module}_bg.wasm"
done
