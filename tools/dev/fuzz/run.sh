#!/bin/bash
# Fuzzes the file reader for some seconds, starting from the tests' samples. Run by `make fuzz`.
set -euo pipefail

build=${1:?usage: run.sh BUILD_DIR SECONDS}
cd "$(dirname "$0")"
corpus=$build/fuzz/corpus
mkdir -p "$corpus"
command -v cargo-fuzz > /dev/null || cargo install --quiet --locked --root "$build/tools" cargo-fuzz

# An input starts with three bytes that choose its layout. These say: commas, four columns, a header.
layout='\x10\x02\x07'
samples=../../../tests/testthat/fixtures/results
for pack in cat gzip bzip2 xz zstd "zip -q" "bgzip -c"; do
  if command -v "${pack% *}" > /dev/null; then
    { printf '%b' "$layout"; head -n 8 "$samples/plain.csv" | $pack; } > "$corpus/${pack% *}"
  fi
done
printf '%b' "$layout" 'a,b,c,d\n"x ""y""\nz",NA,TRUE,1e-400\r\n007,-1.5e3,"",0.5' > "$corpus/quotes"

# The sanitizer's flags are unstable ones.
RUSTC_BOOTSTRAP=1 cargo fuzz run --fuzz-dir . --target-dir "$build/fuzz/target" reader "$corpus" -- \
  -max_total_time="${2:?}" -max_len=2048 -timeout=20 -artifact_prefix="$build/fuzz/"
