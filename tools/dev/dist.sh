#!/bin/bash
# Builds the release tarball, which carries its Rust crates, in the folder given. Run by `make dist`.
set -euo pipefail

mkdir -p "${1:?usage: dist.sh BUILD_DIR}"
build=$(cd "$1" && pwd)
cd "$(dirname "$0")/../.."
tarball=selinf_$(sed -n 's/^Version: *//p' DESCRIPTION).tar.gz
scratch=$(mktemp -d "$build/dist.XXXXXX")
trap 'rm -rf "$scratch"' EXIT
rm -f "$build/$tarball"

mkdir "$scratch/selinf"
git ls-files -z --cached --others --exclude-standard |
  while IFS= read -r -d '' file; do
    if [[ -e $file && $PWD/$file != "$build"/* ]]; then printf '%s\0' "$file"; fi
  done |
  tar --null --files-from=- -cf - | tar -xf - -C "$scratch/selinf"

echo "Vendoring the Rust crates ..."
cd "$scratch/selinf"
cargo vendor --quiet --locked --respect-source-config --manifest-path src/rust/Cargo.toml src/rust/vendor > /dev/null
Rscript tools/dev/licences.R | cmp -s - inst/AUTHORS ||
  { echo "selinf: inst/AUTHORS is out of date. Run \`make docs\`." >&2; exit 1; }
XZ_OPT=-9 tar -cJf ../vendor.tar.xz --no-xattrs -C src/rust vendor
rm -rf src/rust/vendor

# The crates join the tarball last, so that the build for the vignettes can use cargo's cache.
cd "$scratch"
DEBUG='' R CMD build selinf
gunzip "$tarball"
mv vendor.tar.xz selinf/src/rust/
tar -rf "${tarball%.gz}" --no-xattrs selinf/src/rust/vendor.tar.xz
gzip -9 "${tarball%.gz}"
mv "$tarball" "$build/"
echo "Built $build/$tarball"
