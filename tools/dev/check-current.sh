#!/bin/bash
# All the tests and R CMD check, on the R and the Bioconductor of Debian 13. Run by
# `make check-current`, inside that root.
set -euo pipefail

tools/dev/setup.sh run test check
build=$PWD/.build
source tools/dev/check-shared.sh

R --version | sed -n 1p
check_tarball
echo "== All the tests, on the copy that the check installed"
cp -r selinf.Rcheck/00_pkg_src/selinf/tests .
R_LIBS=$scratch/selinf.Rcheck Rscript "$checkout/tools/dev/test.R"
