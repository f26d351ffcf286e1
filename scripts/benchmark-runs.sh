#!/usr/bin/env bash
# Measures `mcsp run` on two threads, and prints its table in docs/performance.md.
# It needs GNU time and the Rocketfuel files. Run it on an idle machine.
set -euo pipefail
cd "$(dirname "$0")/.."

cargo build --quiet --release
mcsp=${CARGO_TARGET_DIR:-target}/release/mcsp
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Prints a row, and leaves the run in $scratch/run and its time in $seconds.
measure() {
    local title=$1 kilobytes
    shift
    rm -rf "$scratch/run"
    command time -f '%e %M' -o "$scratch/time" \
        "$mcsp" run "$@" --strict --out "$scratch/run" >"$scratch/log" 2>&1 ||
        { cat "$scratch/log" >&2 && exit 1; }
    read -r seconds kilobytes <"$scratch/time"
    echo "| $title | $seconds s | $((kilobytes * 1024 / 1000000)) MB |"
}

echo '| Run | Time | Peak memory |'
echo '|---|--:|--:|'
measure 'All of paper.toml, with both readings' paper --jobs 2
measure 'Table I' paper --only table-1 --jobs 2
measure 'Tables I–III, one thread' paper --only table-1,table-2,table-3 --jobs 1
one_thread=$seconds
mv "$scratch/run/tables" "$scratch/tables"
measure 'Tables I–III, two threads' paper --only table-1,table-2,table-3 --jobs 2
speed_up=$(awk "BEGIN { printf \"%.2f\", $one_thread / $seconds }")
diff -r "$scratch/tables" "$scratch/run/tables"

for units in 200 2000; do
    cat >"$scratch/units.toml" <<TOML
alphas = [1.1, 1.5]
[[study]]
name = "waxman"
topology = { family = "waxman", nodes = 500 }
pairs = { destinations = 20, sources = 50 }
replicates = $units
TOML
    measure "$units units of 1,000 pairs" "$scratch/units.toml" --jobs 2
done
printf '\nTwo threads make the tables %s× as fast, byte for byte the same.\n' "$speed_up"
