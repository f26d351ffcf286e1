#!/usr/bin/env bash
# Measures the solver and prints the tables of docs/performance.md.
#
#   scripts/benchmark.sh [PART]...
#
# The parts are single, batch, special, baselines, threads and million; the default is all of them.
# `build` only compiles. It needs a C++17 compiler, Boost.Graph (Debian: libboost-graph-dev), and
# rocketfuel/ and orlib-rcsp/ in MCSP_DATA_DIR. Run it on an idle machine.
set -euo pipefail
cd "$(dirname "$0")/.."

mkdir -p "${CARGO_TARGET_DIR:-target}"
MCSP_BOOST_DRIVER="$(cd "${CARGO_TARGET_DIR:-target}" && pwd)/boost-driver"
export MCSP_BOOST_DRIVER
if [[ ! $MCSP_BOOST_DRIVER -nt scripts/boost_driver.cpp ]]; then
    "${CXX:-c++}" -std=c++17 -O3 -march=native -DNDEBUG -o "$MCSP_BOOST_DRIVER" scripts/boost_driver.cpp
fi
cargo bench --quiet --package mcsp-bench --no-run

# Cargo runs a benchmark in its crate's folder.
[[ ${MCSP_DATA_DIR:-/} == /* ]] || export MCSP_DATA_DIR="$OLDPWD/$MCSP_DATA_DIR"
[[ $# -gt 0 ]] || set -- single batch special baselines threads million
for part in "$@"; do
    # One process per part keeps the peak memory of each apart.
    [[ $part == build ]] || cargo bench --quiet --package mcsp-bench -- "$part"
done
