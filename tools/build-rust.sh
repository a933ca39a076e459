#!/bin/sh
# Builds the Rust library and leaves it in the current folder, src/. The one optional argument is a Rust target.
# SPAUTOCOR_TARGET_DIR names a build folder to keep between installs; without it nothing is left behind.
set -eu
target=${1:-}
PATH="$PATH:${HOME:-}/.cargo/bin"
needed=$(sed -n 's/^rust-version = "\(.*\)".*/\1/p' rust/Cargo.toml)

refuse() {
  cat >&2 <<MESSAGE
------------------------------------------------------------------------------
spautocor needs Rust $needed or later, but $1.
Install it from https://rustup.rs, or run "rustup update stable" if you have
rustup. Then install spautocor again. The plain "rustc" package of Debian 12
and Ubuntu 24.04 is too old; Debian's "rustc-web" may be new enough.
------------------------------------------------------------------------------
MESSAGE
  exit 1
}

cargo --version 2>/dev/null || refuse "cargo was not found"
rustc --version 2>/dev/null || refuse "rustc was not found"
found=$(rustc --version | cut -d ' ' -f 2)
oldest=$(printf '%s\n%s\n' "$needed" "$found" | sort -t . -k 1,1n -k 2,2n | cut -d . -f 1,2 | head -n 1)
[ "$oldest" = "$needed" ] || refuse "this is Rust $found"

scratch=$(pwd)/rust/target
build=${SPAUTOCOR_TARGET_DIR:-$scratch}
trap 'rm -rf "$scratch/.cargo" rust/vendor; [ -n "${SPAUTOCOR_TARGET_DIR:-}" ] || rm -rf "$scratch"' EXIT
set -- --release --locked --lib --jobs 2 --manifest-path rust/Cargo.toml --target-dir "$build"

# A release tarball carries its crates, and builds with no network and no write to the user's home.
if [ -f rust/vendor.tar.xz ]; then
  tar -xJf rust/vendor.tar.xz -C rust
  export CARGO_HOME="$scratch/.cargo"
  set -- "$@" --offline --config 'source.crates-io.replace-with="vendored"' \
    --config 'source.vendored.directory="rust/vendor"'
fi

if [ -n "$target" ]; then
  # Rtools has no libgcc_eh, which rustc asks the linker for; an empty archive will do.
  mkdir -p "$build/stubs" && : > "$build/stubs/libgcc_eh.a"
  export LIBRARY_PATH="${LIBRARY_PATH:-};$build/stubs"
  export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_LINKER=x86_64-w64-mingw32.static.posix-gcc.exe
  set -- "$@" --target "$target"
fi

cargo build "$@"
cp "$build/$target/release/libspautocor.a" .
