# Finds a Rust that is new enough. Other scripts read this file in.

refuse() {
  rule=------------------------------------------------------------------------------
  printf '%s\n%s\n%s\n' "$rule" "$1" "$rule" >&2
  exit 1
}

# Whether version $1 is at least $2.
is_at_least() {
  [ "$(printf '%s\n%s\n' "$2" "$1" | sort -t . -k 1,1n -k 2,2n | cut -d . -f 1,2 | head -n 1)" = "$2" ]
}

# Defines cargo and rustc as the first pair on the PATH, or in rustup's folder, that the manifest $1 allows.
find_rust() {
  needed=$(sed -n 's/^rust-version = "\(.*\)".*/\1/p' "$1")
  problem="cargo and rustc were not found"
  folders="$PATH:${CARGO_HOME:-${HOME:-}/.cargo}/bin:${USERPROFILE:+$(cygpath -u "$USERPROFILE" 2>/dev/null)/.cargo/bin}:"
  while [ -n "$folders" ]; do
    rust_folder=${folders%%:*}
    folders=${folders#*:}
    "$rust_folder/cargo" --version >/dev/null 2>&1 || continue
    found=$("$rust_folder/rustc" --version 2>/dev/null | cut -d ' ' -f 2)
    [ -n "$found" ] || continue
    if is_at_least "$found" "$needed"; then
      # The rest of the PATH keeps its order, so that R and the C compiler stay those of the caller.
      export RUSTC="$rust_folder/rustc"
      cargo() { "$rust_folder/cargo" "$@"; }
      rustc() { "$RUSTC" "$@"; }
      return
    fi
    problem="found Rust $found in $rust_folder"
  done
  refuse "spautocor needs Rust $needed or later, but $problem.
Install it from https://rustup.rs, or run \"rustup update stable\" if you have
rustup. Then install spautocor again. Debian 13's \"rustc\" package is new enough;
on Debian 12 it is \"rustc-web\"."
}
