#!/bin/bash
# Installs what is missing of the named groups of Debian or Ubuntu packages.
set -euo pipefail

packages() {
  case $1 in
    run) echo r-base-core r-base-dev r-cran-cli r-cran-rlang r-cran-generics ;;
    test) echo r-cran-testthat r-cran-withr r-cran-tibble r-cran-broom r-cran-emmeans r-cran-data.table r-cran-bit64 r-cran-mass \
      r-cran-future r-cran-readxl r-cran-openxlsx r-bioc-qvalue r-bioc-limma r-bioc-edger r-bioc-deseq2 r-bioc-metapod \
      r-cran-broom.mixed r-cran-dplyr r-cran-ggplot2 r-cran-knitr r-cran-lmertest r-cran-metafor r-cran-multcomp r-cran-mvtnorm r-cran-sandwich \
      r-cran-nlme r-cran-parameters r-cran-rstatix r-cran-survival r-bioc-hdf5array r-bioc-multtest r-bioc-all \
      r-bioc-snpstats r-cran-vdiffr pandoc plink1.9 plink2 zip zstd ;;
    check) echo r-cran-knitr r-cran-rmarkdown pandoc devscripts qpdf xz-utils ;;
    develop) packages check
      echo r-cran-lintr r-cran-roxygen2 r-cran-pkgload r-cran-remotes r-cran-jsonlite git python3-pip ;;
    site) echo r-cran-pkgdown ;;
    root) echo debootstrap ;;
    memory) echo valgrind ;;
    platforms) echo rust-src qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross gcc-mingw-w64-x86-64-win32 ;;
    bench) echo r-bioc-genefilter r-bioc-ihw r-bioc-scran tabix python3-pip ;;
    slurm) echo slurmctld slurmd slurm-client munge iproute2 r-cran-future.batchtools ;;
  esac
}

is_present() {
  case $1 in
    r-base-core) command -v Rscript ;;
    r-base-dev) dpkg -s r-base-dev || ! command -v dpkg ;;
    r-cran-* | r-bioc-*) grep -qxF "${1#r-*-}" <<< "$r_packages" ;;
    devscripts) command -v checkbashisms ;;
    python3-pip) python3 -m pip --version ;;
    xz-utils) command -v xz ;;
    iproute2) command -v ip ;;
    slurm-client) command -v sbatch ;;
    *) command -v "$1" || dpkg -s "$1" | grep -q "^Status: install" ;;
  esac > /dev/null 2>&1
}

give_up() {
  echo "selinf: $*" >&2
  exit 1
}

command -v cargo > /dev/null || give_up "cargo is missing. Install Rust from https://www.rust-lang.org/tools/install."

r_packages=$(Rscript -e 'writeLines(tolower(.packages(all.available = TRUE)))' 2> /dev/null || true)
missing=()
for group in "$@"; do
  for package in $(packages "$group"); do
    is_present "$package" || missing+=("$package")
  done
done

if [ ${#missing[@]} -gt 0 ]; then
  by_hand="Install these, or what your system calls them, and try again: ${missing[*]}"
  command -v apt-get > /dev/null || give_up "there is no apt-get here. $by_hand"
  as_root=()
  if [ "$(id -u)" -ne 0 ]; then
    command -v sudo > /dev/null || give_up "installing needs root or sudo. $by_hand"
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]} ..."
  "${as_root[@]}" apt-get update -qq || echo "Some package lists could not be updated." >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" \
    > /dev/null || give_up "apt-get failed. $by_hand"
fi

Rscript -e 'quit(status = getRversion() < "4.2")' ||
  give_up "R 4.2 or newer is missing. Debian 12 and Ubuntu 24.04 have it; on older systems see https://www.r-project.org."

if [[ " $* " == *" develop "* ]] && ! { cargo fmt --version && cargo clippy --version; } > /dev/null 2>&1; then
  rustup component add rustfmt clippy || give_up "rustfmt and clippy are missing."
fi

tools=$(cd "$(dirname "$0")/../.." && pwd)/.build/tools

# What Debian lacks comes from PyPI, into a folder of the build.
from_pypi() {
  python3 -m pip install --quiet --disable-pip-version-check --root-user-action=ignore --upgrade \
    --target "$1" "${@:2}" || give_up "${*:2} could not be installed."
}

# Air's version is fixed, because another may format differently.
air_version=0.12.0
if [[ " $* " == *" develop "* ]] && [ "$("$tools/bin/air" --version 2> /dev/null)" != "air $air_version" ]; then
  from_pypi "$tools" "air-formatter==$air_version"
fi

if [[ " $* " == *" bench "* ]] && ! PYTHONPATH=$tools/python python3 -c 'import duckdb, polars' 2> /dev/null; then
  from_pypi "$tools/python" duckdb polars
fi
