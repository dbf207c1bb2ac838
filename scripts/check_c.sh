#!/usr/bin/env bash
# Builds the static and shared C libraries, links examples/embed.c against each, and runs it under valgrind.
# usage: check_c.sh [CARGO_PROFILE]
set -euo pipefail
cd "$(dirname "$0")/.."
profile=${1:-dev}
libraries=${CARGO_TARGET_DIR:-target}/${profile/#dev/debug}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

cargo rustc --locked --lib --no-default-features --profile "$profile" --crate-type staticlib,cdylib
compile=(cc -std=c99 -Wall -Wextra -Werror -pedantic -Iinclude examples/embed.c)
"${compile[@]}" "$libraries/libeqcad.a" -lm -lpthread -ldl -o "$work/static"
"${compile[@]}" -L"$libraries" -leqcad -o "$work/shared"
c++ -Wall -Wextra -Werror -fsyntax-only -x c++ include/eqcad.h
for program in static shared; do
    LD_LIBRARY_PATH=$libraries valgrind --quiet --error-exitcode=1 --leak-check=full "$work/$program"
done
