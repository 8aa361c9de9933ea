#!/usr/bin/env bash
# Checks that what the release offered still works.
#   scripts/compat.sh names   its public names, by cargo-semver-checks
#   scripts/compat.sh tests   its own native tests, against today's library and command
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/env.sh
. scripts/env.sh

readonly RELEASE=7e65f58
readonly WORK="$PWD/target/compat"
# The dependencies that are built already serve both trees.
export CARGO_TARGET_DIR="$PWD/target"

# Unpacks the release, or the named parts of it, into a new folder.
unpack() {
  local folder=$1
  shift
  git cat-file -e "$RELEASE^{commit}" || { echo "compat: this clone lacks the release, $RELEASE" >&2; exit 1; }
  rm -rf "$folder"
  mkdir -p "$folder"
  git archive "$RELEASE" "$@" | tar -x -C "$folder"
}

# Writes the library of the present folder as rustdoc's JSON. `compat` shows the paths that the docs hide, which
# the checks would otherwise take for private, and pass over.
describe() {
  RUSTC_BOOTSTRAP=gwrm cargo rustdoc -q --locked --lib -- --cfg compat --cap-lints allow \
    -Z unstable-options --output-format json --document-private-items --document-hidden-items
  mv "$CARGO_TARGET_DIR/doc/gwrm.json" "$1"
}

check_names() {
  if [ ! -s "$WORK/$RELEASE.json" ]; then
    unpack "$WORK/release"
    (cd "$WORK/release" && describe "$WORK/$RELEASE.json")
  fi
  describe "$WORK/today.json"
  cargo semver-checks --release-type minor --baseline-rustdoc "$WORK/$RELEASE.json" --current-rustdoc "$WORK/today.json"
}

check_tests() {
  local mixed="$WORK/mixed" part name skipped=()
  unpack "$mixed" tests docs README.md
  for part in Cargo.toml Cargo.lock build.rs src www; do ln -s "$PWD/$part" "$mixed/$part"; done
  while read -r kind name _; do
    case $kind in
      test) skipped+=(--skip "$name") ;;
      case) rm "$mixed/tests/cases/$name.json" ;;
    esac
  done <tests/lifted.txt
  cd "$mixed"
  # A setting of their own keeps these binaries apart from those of today's tests, which have the same names.
  cargo test --config profile.test.package.gwrm.codegen-units=255 --locked --no-fail-fast --test '*' -- --exact "${skipped[@]}"
}

case ${1:-} in
  names) check_names ;;
  tests) check_tests ;;
  *) echo "usage: scripts/compat.sh names|tests" >&2; exit 2 ;;
esac
