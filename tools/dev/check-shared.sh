# What the checks of the release tarball share. It works in a scratch folder, and needs `$build`.

checkout=$(cd "$(dirname "$0")/../.." && pwd)
tarball=$build/selinf_$(sed -n 's/^Version: *//p' "$checkout/DESCRIPTION").tar.gz
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset CARGO_TARGET_DIR DEBUG

# Stops with a message, after the end of each log named.
fail() {
  for log in "${@:2}"; do
    if [ -f "$log" ]; then
      echo "-- $log"
      tail -n 100 "$log"
    fi
  done
  echo "selinf: $1" >&2
  exit 1
}

check_tarball() {
  [ -f "$tarball" ] || fail "$tarball is missing. Run \`make dist\`."
  echo "== R CMD check, offline"
  local log=selinf.Rcheck/00check.log status=0
  # Debian has neither reader of Parquet, so their tests skip. The check would ask CRAN whether the
  # two are orphaned, which it cannot do offline, so it gets an empty index to look them up in.
  mkdir -p index/web/packages
  Rscript -e 'saveRDS(cbind(Package = character(), Maintainer = character()), "index/web/packages/packages.rds")'
  R_CRAN_WEB=file://$scratch/index _R_CHECK_FORCE_SUGGESTS_=false \
    _R_CHECK_CRAN_INCOMING_=false _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false \
    CARGO_NET_OFFLINE=true R CMD check --as-cran --no-manual "$tarball" || status=$?
  [ -f $log ] || fail "R CMD check did not start."
  echo "== Notes, warnings and errors"
  awk '/^\* / { show = /(NOTE|WARNING|ERROR)$/ } show || /^Status:/' $log
  if [ $status -ne 0 ] || ! grep -q '^Status:' $log || grep -Eq '^Status:.*(ERROR|WARNING)' $log; then
    fail "R CMD check found errors or warnings." selinf.Rcheck/00install.out selinf.Rcheck/tests/*.Rout.fail
  fi
}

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
