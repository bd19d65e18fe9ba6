#!/bin/bash
# Checks the release tarball in the folder given, and each way to install selinf. Run by `make check`.
set -euo pipefail

build=$(cd "${1:?usage: check.sh BUILD_DIR}" && pwd)
source "$(dirname "$0")/check-shared.sh"

# Runs the main job on the selinf in the library given, with nothing else but R's own packages and the Imports.
run_main_job() {
  local only
  only=$(mktemp -d "$scratch/library.XXXXXX")
  ln -s "$scratch/$1/selinf" "$only/"
  Rscript -e 'stopifnot(file.symlink(find.package(c("cli", "generics", "rlang")), commandArgs(TRUE)))' "$only"
  R_LIBS=$only R_LIBS_SITE=$only R_LIBS_USER=$only Rscript --vanilla - <<'R' || fail "the main job failed in $1."
stopifnot(!requireNamespace("data.table", quietly = TRUE))
library(selinf)
hits <- discover(prostate, alpha = 0.1)
stopifnot(hits$n_rejected == 59, nrow(confint(hits)) == 59)
cat("59 discoveries and 59 intervals, with only the Imports present\n")
R
}

install_from_git() {
  echo "== Installing the last commit with remotes::install_git()"
  mkdir from-git
  R_LIBS=$scratch/from-git${R_LIBS:+:$R_LIBS} Rscript -e \
    'remotes::install_git(commandArgs(TRUE), dependencies = FALSE, upgrade = "never", git = "external", force = TRUE)' \
    "file://$checkout" > git.log 2>&1 || fail "install_git() failed." git.log
  # A failed installation is only a warning in R.
  [ -d from-git/selinf ] || fail "install_git() installed nothing." git.log
}

refuse_old_cargo() {
  echo "== Installing with an old cargo"
  mkdir old-bin old-library
  printf '#!/bin/sh\necho "cargo 1.50.0"\n' > old-bin/cargo
  chmod +x old-bin/cargo
  if PATH=$scratch/old-bin:$PATH R CMD INSTALL --library=old-library "$tarball" > old.log 2>&1; then
    fail "the installation accepted an old cargo." old.log
  fi
  grep 'selinf needs Rust .* or newer, but .* is version 1\.50\.0' old.log ||
    fail "the installation did not say that cargo is too old." old.log
}

check_tarball
echo "== Running the copy installed from the tarball"
run_main_job selinf.Rcheck
install_from_git
run_main_job from-git
refuse_old_cargo
echo "All checks passed."
