#!/bin/sh
# Builds the Rust library and leaves it in the current folder, src/. The one optional argument is a Rust target.
# SPAUTOCOR_TARGET_DIR names a build folder to keep between installs; without it nothing is left behind.
set -eu
. "$(dirname "$0")/find-rust.sh"
find_rust rust/Cargo.toml
cargo --version
rustc --version

# Naming the target always keeps the library in one known place, whatever cargo's own settings say.
target=${1:-${CARGO_BUILD_TARGET:-$(rustc -vV | sed -n 's/^host: //p' | tr -d '\r')}}
libraries=$(rustc --print target-libdir --target "$target" 2>/dev/null | tr -d '\r')
[ -d "$libraries" ] || refuse "spautocor is built for $target here, but this Rust lacks that target.
Run \"rustup target add $target\", then install spautocor again."

scratch=$(pwd)/rust/target
build=${SPAUTOCOR_TARGET_DIR:-$scratch}
trap 'rm -rf "$build/.cargo" "$build/vendor"; [ -n "${SPAUTOCOR_TARGET_DIR:-}" ] || rm -rf "$scratch"' EXIT
set -- --release --locked --lib --jobs 2 --manifest-path rust/Cargo.toml --target-dir "$build" --target "$target"

# A release tarball carries its crates, and builds with no network and no write to the user's home.
if [ -f rust/vendor.tar.xz ]; then
  mkdir -p "$build/.cargo"
  tar -xJf rust/vendor.tar.xz -C "$build"
  printf '[source.crates-io]\nreplace-with = "vendored"\n[source.vendored]\ndirectory = "vendor"\n' \
    >"$build/.cargo/config.toml"
  export CARGO_HOME="$build/.cargo"
  set -- "$@" --offline
fi

case $target in
x86_64-pc-windows-gnu)
  # Rtools has no libgcc_eh, which rustc asks the linker for; an empty archive will do.
  mkdir -p "$build/stubs" && : >"$build/stubs/libgcc_eh.a"
  export LIBRARY_PATH="${LIBRARY_PATH:-};$build/stubs"
  export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_LINKER=x86_64-w64-mingw32.static.posix-gcc.exe
  ;;
esac

cargo build "$@"
cp "$build/$target/release/libspautocor.a" .

# Most of the archive is code that nothing calls, and the debugging tables of Rust's standard library.
case $target in
*-linux-*) echo "-Wl,--gc-sections -Wl,--exclude-libs,libspautocor.a -Wl,--strip-debug" ;;
*-apple-darwin) echo "-Wl,-dead_strip" ;;
esac >link-flags
