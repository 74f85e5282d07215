#!/usr/bin/env bash
# Installs what is missing and brings build/karman up to date. It prints only to standard error.
# Usage: build.sh [--tests]
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cd "$root"
exec >&2

# Several commands may start at once, as in a job array; one builds while the others wait.
mkdir -p build
exec 9>build/.lock
flock 9 || true

if ! command -v nvcc >/dev/null && [[ -x /usr/local/cuda/bin/nvcc ]]; then PATH=$PATH:/usr/local/cuda/bin; fi

configure() {
  cmake --preset default "$@" >build/configure.log 2>&1 || { cat build/configure.log; exit 4; }
  grep -i 'back ends only' build/configure.log || true
}

target=karman
if [[ ${1:-} == --tests ]]; then
  target=all
  scripts/install-deps.sh build test
  if [[ ! -f build/build.ninja ]] || ! grep -q '^KARMAN_TESTS:BOOL=ON' build/CMakeCache.txt; then
    configure -DKARMAN_TESTS=ON
  fi
elif [[ ! -f build/build.ninja && ! -f build/Makefile ]] ||
  [[ -f build/configure.log && cmake/Dependencies.cmake -nt build/configure.log ]]; then
  scripts/install-deps.sh build
  configure
fi

[[ -x build/karman ]] || echo "Building Karman; the first time takes about ten minutes on two cores."
if [[ -t 2 ]]; then
  cmake --build build --target "$target" --parallel "$(nproc)"
else
  cmake --build build --target "$target" --parallel "$(nproc)" >build/build.log 2>&1 || { cat build/build.log; exit 4; }
fi
