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
  echo "== R CMD check, offline"
  local log=selinf.Rcheck/00check.log status=0
  _R_CHECK_CRAN_INCOMING_=false _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false \
    CARGO_NET_OFFLINE=true R CMD check --as-cran --no-manual "$tarball" || status=$?
  [ -f $log ] || fail "R CMD check did not start."
  echo "== Notes, warnings and errors"
  awk '/^\* / { show = /(NOTE|WARNING|ERROR)$/ } show || /^Status:/' $log
  if [ $status -ne 0 ] || ! grep -q '^Status:' $log || grep -Eq '^Status:.*(ERROR|WARNING)' $log; then
    fail "R CMD check found errors or warnings." selinf.Rcheck/00install.out selinf.Rcheck/tests/*.Rout.fail
  fi
}

[ -f "$tarball" ] || fail "$tarball is missing. Run \`make dist\`."
