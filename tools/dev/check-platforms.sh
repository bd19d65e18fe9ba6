#!/bin/bash
# What can be learnt here of other systems and processors. Run by `make check-platforms`.
set -euo pipefail

# No toolchain here has another system's standard library, so Debian's cargo builds it from source.
export RUSTC_BOOTSTRAP=1
vendor=.build/platforms/vendor

if [ "${1:-}" != inside ]; then
  tools/dev/in-debian-13.sh tools/dev/setup.sh run test platforms
  cargo vendor --quiet --locked --respect-source-config --manifest-path src/rust/Cargo.toml \
    --sync .build/debian-13/usr/lib/rustlib/src/rust/library/Cargo.toml "$vendor" > /dev/null
  exec tools/dev/in-debian-13.sh "$0" inside
fi

export CARGO_HOME=$PWD/.build/platforms/home
mkdir -p "$CARGO_HOME"
cat > "$CARGO_HOME/config.toml" << TOML
source.crates-io.replace-with = "vendored"
source.vendored.directory = "$PWD/$vendor"
target.aarch64-unknown-linux-gnu.linker = "aarch64-linux-gnu-gcc"
target.aarch64-unknown-linux-gnu.runner = "qemu-aarch64 -L /usr/aarch64-linux-gnu"
TOML
build=$PWD/.build
source tools/dev/check-shared.sh
target_dir=$build/platforms/target
tar -xf "$tarball"
rm selinf/src/rust/vendor.tar.xz
cd selinf

cross() {
  cargo "$1" --quiet --offline -Zbuild-std=std,panic_unwind --manifest-path src/rust/Cargo.toml \
    --target-dir "$target_dir" --target "${@:2}"
}

# There is no C compiler for these, so the two C libraries are left out.
for target in aarch64-apple-darwin x86_64-apple-darwin aarch64-pc-windows-gnullvm; do
  echo "== Type-checking both crates for $target"
  RUSTFLAGS="--deny warnings" cross check "$target" --workspace \
    --config "target.$target.bzip2.rustc-link-lib=[]" --config "target.$target.lzma.rustc-link-lib=[]"
done

echo "== Configuring for Windows without Rust's target"
for target in x86_64-pc-windows-gnu aarch64-pc-windows-gnullvm; do
  { Rscript tools/config.R windows "${target%%-*}" 2>&1 || true; } | grep -F "rustup target add $target" ||
    fail "configure did not say how to add $target."
done

echo "== Building selinf.dll from Makevars.win, against the names that R exports"
mingw=x86_64-w64-mingw32
sed "s|@TARGET@|x86_64-pc-windows-gnu|; s|@TARGET_DIR@|$target_dir|; s|@LIBDIR@|debug|; s|@RUSTC@|rustc|
  s|@CARGO@|cargo|; s|@CRAN_FLAGS@|--quiet --offline -Zbuild-std=std,panic_unwind|; s|@[A-Z_]*@||g" \
  src/Makevars.win.in > src/Makevars.win
nm -D --defined-only "$(R RHOME)/lib/libR.so" |
  awk 'BEGIN { print "LIBRARY R.dll\nEXPORTS" } { print $3, ($2 == "T" ? "" : "DATA") }' > src/R.def
$mingw-dlltool --input-def src/R.def --output-lib src/libR.a
# shellcheck disable=SC2016
make --silent -C src -f Makevars.win CC=$mingw-gcc SHLIB=selinf.dll selinf.dll \
  --eval 'selinf.dll: ; $(CC) -shared -o $@ selinf-win.def entrypoint.c $(PKG_LIBS) -L. -lR'
[ -s src/selinf.dll ] || fail "selinf.dll was not made."

echo "== The core's tests on aarch64"
cross test aarch64-unknown-linux-gnu --package selinf-core --lib

echo "== The ranking and the file reader on a processor without AVX2"
mkdir "$scratch/library"
CARGO_TARGET_DIR=$target_dir R CMD INSTALL --library="$scratch/library" . > install.log 2>&1 ||
  fail "selinf did not install." install.log
R_LIBS=$scratch/library R CMD qemu-x86_64 -cpu Nehalem "$(R RHOME)/bin/exec/R" --no-echo --vanilla \
  --file="$checkout/tools/dev/any-processor.R"
echo "All checks passed."
