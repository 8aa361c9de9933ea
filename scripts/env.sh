# shellcheck shell=bash
# Puts the tools that setup.sh installs on PATH. Source it: `. scripts/env.sh`.
# They live outside the checkout, so that every clone shares them.
export GWRM_TOOLS="${GWRM_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/gwrm-tools}"
export PATH="$GWRM_TOOLS/bin:$PWD/node_modules/.bin:$PATH:$HOME/.cargo/bin"

# Present only where Debian's Rust stands in for rustup's.
if [ -x "$GWRM_TOOLS/debian-rust/wasm-ld" ]; then
  export PATH="$GWRM_TOOLS/debian-rust:$PATH"
  export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER="$GWRM_TOOLS/debian-rust/wasm-ld"
fi
