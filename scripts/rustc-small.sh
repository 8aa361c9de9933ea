#!/usr/bin/env bash
# Cargo's wrapper of rustc in `make dist`: it optimizes the library's cold code for size, and the rest for speed.
#
# Stable Rust has one opt-level a crate, and "s" makes the solver two to five times slower. So a first run lists the
# functions, and LLVM is told which of them to keep small. One that is missed only makes the download larger.
set -euo pipefail

# All of the crate is cold, but for what runs for each step or each point of a picture.
any() { local IFS='|' && echo "($*)"; }
SOLVING=$(any gwrm linalg chebyshev classic sir result global program 'branches::(dense|curve|field::(transposed|Field>::(run|jacobians))|cycles::(mesh|equations|factors))')
DRAWING=$(any 'study::(sampler|sliding|space|overview)' 'plot::(axis|geometry|image|paint|trace|figure|relief|streamlines|animation)')
SETTING_UP=$(any 'program::(bessel|generator|derivative|graph)' 'classic::line::(calibration|plan|stable)' \
  'global::(budget|check|curve|eigen|isolation|kinks|newton|poles|refine|search|seeds|sizes|start|system)' 'program::degrees' \
  'gwrm::(solver|schedule|parameters::(ParameterSweep|hidden)|verify::(ladder|rounds)|interval::picard::(plan|generated::warm))' \
  'gwrm::systems::(diagnosis|ode::(compile|constraints|programs::Programs>::new)|delayed::(feedback|search|recall::Recall>::new))' \
  'gwrm::systems::delayed::Delayed.*>::(limit|first_break|restart|diagnose)' 'gwrm::watch::passages::Passages>::follow' \
  'gwrm::systems::field::(character|compatibility|roughness|profile|site::Site>::new|fields::Fields.*>::(new|resolve_profile|hold|review|accept|diagnose|finish))' \
  'gwrm::watch::(growth::Growth>::check|domains::Domains>::is_outside|switches::(regime|state::(hold|find|Switches>::new)))' \
  'gwrm::march::front::Front>::(hold_switches|pass_spike|step_across|escape|diagnose)' \
  'sir::damped' 'plot::axis::Axis>::ticks' 'gwrm::systems::ode::Ode.*>::(hold|reset|restart|diagnose)' \
  'linalg::(echelon|triangular|sparse::(minimum_degree|ShiftedLu>::new))' 'program::(wide|kernel::Kernel>::warm)' 'study::sampler::Sampler>::new')
COLD_LIBRARIES=$(any serde postcard drop_in_place core::fmt collections::btree slice::sort hashbrown indexmap wasm_encoder plotters)

[[ " $* " == *" --target wasm32-"* ]] || exec "$@"
# Browsers unroll loops of unknown length by themselves.
set -- "$@" -Cllvm-args=-unroll-runtime=false -Cllvm-args=-unroll-allow-partial=false
[[ " $* " == *" --crate-name gwrm "*" --crate-type lib "* ]] || exec "$@"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# Only this form of name says which types and closures a generic function was made for.
rustc=("$@" -Csymbol-mangling-version=v0)

lister=()
for argument in "${rustc[@]}"; do
  [[ $argument == --emit=* ]] || lister+=("$argument")
done
# The second run reports any mistake.
"${lister[@]}" --emit=llvm-ir="$scratch/all.ll" -Cno-prepopulate-passes 2>/dev/null || : >"$scratch/all.ll"

# Each definition follows a comment with its path. A library's generic function goes by what it was made for.
awk -v hot="gwrm::inside::($SOLVING|$DRAWING)" -v once="gwrm::inside::$SETTING_UP" -v libraries="$COLD_LIBRARIES" '
  function is_cold(path) {
    if (path ~ /^; <?gwrm::/) return path !~ ("^; <?" hot) || path ~ ("^; <?" once) || path ~ / as (serde|core::fmt)/
    if (path ~ libraries || path ~ (once "[^ ]*closure")) return 1
    if (path ~ /gwrm::[^ ]*closure/) return path !~ (hot "[^ ]*closure")
    return path ~ /gwrm::/ && path !~ hot
  }
  /^; / && !/^; Function Attrs/ { path = $0 }
  /^define / && match($0, /@_R[A-Za-z0-9_]+/) && is_cold(path) {
    symbol = substr($0, RSTART + 1, RLENGTH - 1)
    print symbol ",optsize\n" symbol ",minsize"
  }
' "$scratch/all.ll" >"$scratch/cold.csv"

"${rustc[@]}" -Cllvm-args=-forceattrs-csv-path="$scratch/cold.csv"
