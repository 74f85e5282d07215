#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests. Those that need a GPU are skipped, visibly, if there is none.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cd "$root"
scripts/build.sh --tests

build/karman_tests --gtest_brief=1
build/karman validate cases/exact cases/cavity/square.json
build/karman validate cases/cavity/square.json --set solver=incompressible
# Debian's own Python, which has h5py and ParaView.
/usr/bin/python3 -B -m pytest -q
