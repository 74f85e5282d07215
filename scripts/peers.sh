#!/usr/bin/env bash
# Times Karman beside a peer, which it installs. Other arguments go to the benchmark.
# Usage: peers.sh [lbm|cylinder] [ARGUMENTS]      (default: lbm)
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
"$root/scripts/build.sh"

if [[ ${1:-} == cylinder ]]; then
  "$root/scripts/install-deps.sh" openfoam
  exec /usr/bin/python3 -B "$root/benchmarks/peers/cylinder_vs_icofoam.py" "${@:2}"
fi
[[ ${1:-} == lbm ]] && shift
"$root/scripts/install-deps.sh" peers
exec "$root/.venv-lbmpy/bin/python" "$root/benchmarks/peers/lbm_vs_lbmpy.py" "$@"
