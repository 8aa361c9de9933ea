#!/usr/bin/env bash
# Builds our solver and CVODE's driver as native programs, into benches/target/native.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/env.sh
. scripts/env.sh

readonly OUT=benches/target/native
cargo build --locked --release --manifest-path benches/Cargo.toml --target-dir "$OUT" --package native
"$OUT/release/native" --c >"$OUT/cases.c"

# The first is there if SUNDIALS came from conda-forge, and not from the system.
prefix=$GWRM_TOOLS/conda-sundials
[ -d "$prefix" ] || prefix=/usr
libraries=(-lsundials_cvode -lsundials_sunlinsolklu -lm)
# Version 7 moved the common parts into a library of their own.
if [ -e "$prefix/include/sundials/sundials_core.h" ]; then libraries+=(-lsundials_core); fi
cc -O2 -Wall -Werror -Ibenches/cvode -I"$prefix/include" -I"$prefix/include/suitesparse" \
  benches/cvode/main.c "$OUT/cases.c" -o "$OUT/cvode" \
  -L"$prefix/lib" -Wl,-rpath,"$prefix/lib" "${libraries[@]}"
