#!/usr/bin/env bash
# Installs what is missing, and nothing else.
#   scripts/setup.sh build   Rust for wasm, trunk, wasm-bindgen, wasm-opt
#   scripts/setup.sh test    the same, and browsers, linters and Sphinx
#   scripts/setup.sh compat  the same as for a build, and cargo-semver-checks
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/env.sh
. scripts/env.sh

readonly WASM=wasm32-unknown-unknown
readonly TRUNK_VERSION=0.21.14
readonly SEMVER_CHECKS_VERSION=0.51.0

say() { echo "setup: $*" >&2; }
has() { command -v "$1" >/dev/null; }
as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }

apt_install() {
  has apt-get || { say "please install: $*"; exit 1; }
  say "installing $*"
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@" >/dev/null
}

wasm_libdir() { rustc --print target-libdir --target "$WASM"; }
has_wasm_target() { has rustc && compgen -G "$(wasm_libdir)/libstd-*.rlib" >/dev/null; }

# Debian ships the standard library's source but no wasm build of it, so build one.
install_debian_rust() {
  apt_install rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web gcc libc6-dev
  local llvm tool scratch links="$GWRM_TOOLS/debian-rust"
  llvm=$(/usr/bin/rustc -vV | sed -n 's/^LLVM version: \([0-9]*\).*/\1/p')
  apt_install "lld-$llvm"
  mkdir -p "$links"
  for tool in cargo rustc rustdoc rustfmt cargo-fmt cargo-clippy clippy-driver; do
    ln -sf "/usr/bin/$tool" "$links/$tool"
  done
  ln -sf "/usr/bin/wasm-ld-$llvm" "$links/wasm-ld"
  # shellcheck source=scripts/env.sh
  . scripts/env.sh
  hash -r
  has_wasm_target && return

  say "building Rust's standard library for wasm (about a minute)"
  scratch=$(mktemp -d)
  cargo init -q --lib --vcs none --name empty "$scratch"
  (cd "$scratch" && RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=target \
    RUSTFLAGS="-Zforce-unstable-if-unmarked -Cembed-bitcode=yes -Cpanic=abort" \
    cargo build -q --release -Zbuild-std=std,panic_abort --target "$WASM")
  rm "$scratch/target/$WASM/release/deps"/libempty-*
  as_root mkdir -p "$(wasm_libdir)"
  as_root cp "$scratch/target/$WASM/release/deps"/*.rlib "$(wasm_libdir)"
  rm -rf "$scratch"
}

ensure_rust() {
  has_wasm_target && return
  if has rustup; then
    say "asking rustup for the wasm target"
    local limit=()
    has timeout && limit=(timeout "${GWRM_RUSTUP_SECONDS:-60}")
    "${limit[@]}" rustup target add "$WASM" && return
    say "rustup could not add it"
  fi
  has apt-get || { say "please install Rust from https://rustup.rs and run this again"; exit 1; }
  install_debian_rust
}

# Light optimization: these tools run for a second, and would otherwise take far longer to build.
cargo_install() {
  say "building $* (a few minutes, once)"
  CARGO_PROFILE_RELEASE_OPT_LEVEL=1 CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 \
    cargo install -q --force --root "$GWRM_TOOLS" "$@"
}

# conda-forge has trunk ready built, which saves ten minutes of compiling.
install_prebuilt_trunk() {
  has micromamba || return 1
  local home="$GWRM_TOOLS/conda-trunk"
  say "fetching trunk from conda-forge"
  micromamba create -q -y -p "$home" -c conda-forge "trunk=$TRUNK_VERSION" >/dev/null || return 1
  ln -sf "$home/bin/trunk" "$GWRM_TOOLS/bin/trunk"
}

ensure_wasm_tools() {
  local wanted
  wanted=$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' Cargo.lock)
  [ "$(wasm-bindgen --version 2>/dev/null)" = "wasm-bindgen $wanted" ] ||
    cargo_install wasm-bindgen-cli --bin wasm-bindgen --version "$wanted"
  has trunk || install_prebuilt_trunk || cargo_install trunk --locked --version "$TRUNK_VERSION"
  cargo fetch -q --locked
}

ensure_node_packages() {
  has npm || apt_install nodejs npm
  cmp -s package-lock.json node_modules/.installed-lock && return
  say "installing the npm packages"
  npm ci --loglevel=error --no-audit --no-fund
  cp package-lock.json node_modules/.installed-lock
}

ensure_test_tools() {
  local missing=()
  [ -n "${CHROMIUM:-}" ] || has chromium || has google-chrome || missing+=(chromium fonts-dejavu-core)
  [ -n "${FIREFOX:-}" ] || has firefox-esr || has firefox || missing+=(firefox-esr)
  has shellcheck || missing+=(shellcheck)
  python3 -c 'import ensurepip' 2>/dev/null || missing+=(python3-venv)
  [ ${#missing[@]} = 0 ] || apt_install "${missing[@]}"

  # Sphinx builds the embedding recipe, and NumPy runs the export recipe.
  local python="$GWRM_TOOLS/python"
  cmp -s tests/requirements.txt "$python/installed" && return
  say "installing the Python packages that test the recipes"
  python3 -m venv "$python"
  "$python/bin/pip" install -q -r tests/requirements.txt
  cp tests/requirements.txt "$python/installed"
}

# Unoptimized, since building it takes far longer than running it.
ensure_semver_checks() {
  [ "$(cargo semver-checks --version 2>/dev/null)" = "cargo-semver-checks $SEMVER_CHECKS_VERSION" ] && return
  say "building cargo-semver-checks (several minutes, once)"
  CARGO_PROFILE_DEV_DEBUG=false cargo install -q --debug --force --locked --root "$GWRM_TOOLS" \
    cargo-semver-checks --version "$SEMVER_CHECKS_VERSION"
}

mkdir -p "$GWRM_TOOLS/bin"
ensure_rust
ensure_node_packages
ensure_wasm_tools
if [ "${1:-build}" = test ]; then ensure_test_tools; fi
if [ "${1:-build}" = compat ]; then ensure_semver_checks; fi
