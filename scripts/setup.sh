#!/usr/bin/env bash
# Installs what is missing, and nothing else.
#   scripts/setup.sh build   Rust for wasm, trunk, wasm-bindgen, wasm-opt
#   scripts/setup.sh test    the same, and browsers, linters and the site generators of the recipes
#   scripts/setup.sh compat  the same as for a build, and cargo-semver-checks
#   scripts/setup.sh cvode   the same as for a build, and SUNDIALS for the benchmark
#   scripts/setup.sh scipy   the same as for a build, and SciPy, which `make bench-boundary` races
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/env.sh
. scripts/env.sh

readonly WASM=wasm32-unknown-unknown
readonly TRUNK_VERSION=0.21.14
readonly SEMVER_CHECKS_VERSION=0.51.0
# The tests need Node 20. Debian 12 has 18.
readonly OLDEST_NODE=20 FETCHED_NODE=22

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

# cargo_install OPT_LEVEL CRATE...: these tools run for seconds, so optimizing them costs more time than it saves.
cargo_install() {
  local level=$1
  shift
  say "compiling $1, which takes a few minutes and is done once"
  CARGO_PROFILE_RELEASE_OPT_LEVEL=$level CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 \
    cargo install --force --root "$GWRM_TOOLS" "$@"
}

# from_conda_forge PACKAGE=VERSION PROGRAM...: fails where there is no conda client, or it cannot get the package.
from_conda_forge() {
  local package=$1 home="$GWRM_TOOLS/conda-${1%%=*}" client program
  shift
  client=$(command -v micromamba mamba conda | head -n 1) || true
  [ -n "$client" ] || return 1
  say "fetching $package ready built, from conda-forge"
  "$client" create -q -y -p "$home" -c conda-forge "$package" >/dev/null || return 1
  for program in "$@"; do ln -sf "$home/bin/$program" "$GWRM_TOOLS/bin/$program"; done
  hash -r
}

# from_binstall CRATE VERSION: the binary that the crate's makers released, for those who have cargo-binstall.
from_binstall() {
  has cargo-binstall || return 1
  say "fetching $1 ready built, with cargo-binstall"
  cargo binstall -y --force --strategies crate-meta-data --root "$GWRM_TOOLS" "$1@$2"
}

ensure_wasm_tools() {
  local wanted
  wanted=$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' Cargo.lock)
  [ "$(wasm-bindgen --version 2>/dev/null)" = "wasm-bindgen $wanted" ] ||
    from_binstall wasm-bindgen-cli "$wanted" ||
    cargo_install 1 wasm-bindgen-cli --bin wasm-bindgen --version "$wanted"
  # It runs offline here, so it needs none of its features, which are TLS and a check for updates.
  has trunk ||
    from_conda_forge "trunk=$TRUNK_VERSION" trunk ||
    from_binstall trunk "$TRUNK_VERSION" ||
    cargo_install 0 trunk --locked --no-default-features --version "$TRUNK_VERSION"
  cargo fetch -q --locked
}

ensure_recent_node() {
  [ "$(node -p 'parseInt(process.versions.node)')" -lt "$OLDEST_NODE" ] || return 0
  from_conda_forge "nodejs=$FETCHED_NODE" node && return
  say "fetching Node $FETCHED_NODE with npm, for the tests"
  npm install --loglevel=error --no-audit --no-fund --prefix "$GWRM_TOOLS/node" "node@$FETCHED_NODE"
  ln -sf "$GWRM_TOOLS/node/node_modules/.bin/node" "$GWRM_TOOLS/bin/node"
  hash -r
}

ensure_node_packages() {
  has npm || apt_install nodejs npm
  cmp -s package-lock.json node_modules/.installed-lock && return
  say "installing the npm packages"
  npm ci --loglevel=error --no-audit --no-fund
  cp package-lock.json node_modules/.installed-lock
}

# ensure_python_packages FOLDER REQUIREMENTS: an environment of its own among the tools.
ensure_python_packages() {
  local home="$GWRM_TOOLS/$1" requirements=$2
  cmp -s "$requirements" "$home/installed" && return
  python3 -c 'import ensurepip' 2>/dev/null || apt_install python3-venv
  say "installing the Python packages in $requirements"
  python3 -m venv "$home"
  "$home/bin/pip" install -q -r "$requirements"
  cp "$requirements" "$home/installed"
}

ensure_test_tools() {
  ensure_recent_node
  local missing=()
  [ -n "${CHROMIUM:-}" ] || has chromium || has google-chrome || missing+=(chromium fonts-dejavu-core)
  [ -n "${FIREFOX:-}" ] || has firefox-esr || has firefox || missing+=(firefox-esr)
  has WebKitWebDriver || missing+=(webkit2gtk-driver)
  has Xvfb || missing+=(xvfb)
  has pandoc || missing+=(pandoc)
  has shellcheck || missing+=(shellcheck)
  [ ${#missing[@]} = 0 ] || apt_install "${missing[@]}"

  # Sphinx, MkDocs and MyST build the embedding recipes, NumPy runs the export recipe, and Ruff and mypy lint.
  ensure_python_packages python tests/requirements.txt
}

# Unoptimized, since building it takes far longer than running it.
ensure_semver_checks() {
  [ "$(cargo semver-checks --version 2>/dev/null)" = "cargo-semver-checks $SEMVER_CHECKS_VERSION" ] && return
  say "building cargo-semver-checks (several minutes, once)"
  CARGO_PROFILE_DEV_DEBUG=false cargo install -q --debug --force --locked --root "$GWRM_TOOLS" \
    cargo-semver-checks --version "$SEMVER_CHECKS_VERSION"
}

ensure_sundials() {
  if [ -d "$GWRM_TOOLS/conda-sundials" ] || [ -d /usr/include/cvode ]; then return; fi
  from_conda_forge sundials=7 || apt_install libsundials-dev libsuitesparse-dev
}

mkdir -p "$GWRM_TOOLS/bin"
ensure_rust
ensure_node_packages
ensure_wasm_tools
if [ "${1:-build}" = cvode ]; then ensure_sundials; fi
if [ "${1:-build}" = test ]; then ensure_test_tools; fi
if [ "${1:-build}" = compat ]; then ensure_semver_checks; fi
if [ "${1:-build}" = scipy ]; then ensure_python_packages scipy benches/requirements.txt; fi
