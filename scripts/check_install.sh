#!/usr/bin/env bash
# Checks that the committed tree serves its users from outside the checkout: installed from git,
# installed from the packaged crate, and as a dependency without default features.
set -euo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
# One folder for all builds, so that dependencies are compiled once.
export CARGO_TARGET_DIR=$work/target

expect() {
    [ "$2" = "$3" ] || { echo "$1: expected '$2', got '$3'" >&2; exit 1; }
    echo "$1: ok"
}

solve() {
    echo '(declare-const x Real) (assert (= (* x x) 2)) (check-sat) (assert (> x 2)) (check-sat)' | "$1" | xargs
}

cargo install --locked --git "file://$repository" --rev "$(git -C "$repository" rev-parse HEAD)" --root from-git eqcad
expect "installed from git" "sat unsat" "$(solve from-git/bin/eqcad)"

git clone --quiet "$repository" clone
(cd clone && cargo package --locked --no-verify)
mkdir packaged
tar -xzf target/package/eqcad-*.crate -C packaged --strip-components 1
cargo install --locked --path packaged --root from-package
expect "installed from the package" "sat unsat" "$(solve from-package/bin/eqcad)"

cargo new --quiet --vcs none dependent
cd dependent
cargo add --quiet eqcad --path ../packaged --no-default-features
cp ../packaged/examples/plugin.rs src/main.rs
expect "as a dependency" "the hyperbola: nowhere, by 2 constraints" "$(cargo run --quiet | tail -n 1)"
expect "crates of the command line" "0" "$(cargo tree --prefix none | grep -cE '^(clap|mimalloc) ' || true)"
