#!/usr/bin/env bash
# Builds another commit's solver, with that commit's own flags, into benches/target/site/COMMIT. It is built only once.
#   benches/build-commit.sh COMMIT
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/env.sh
. scripts/env.sh

readonly SITE=$PWD/benches/target/site/$1
if [ -e "$SITE/ours_bg.wasm" ]; then exit; fi

# Outside this tree, whose flags cargo would add to the commit's own.
tree=$(mktemp -d)
trap 'rm -rf "$tree"' EXIT
git archive "$1" | tar -x -C "$tree"
"$tree/benches/build.sh" ours
mkdir -p "$SITE"
cp "$tree"/benches/target/site/ours{.js,_bg.wasm} "$SITE"
