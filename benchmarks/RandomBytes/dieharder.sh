#!/bin/bash
# Runs dieharder on the interleaved lanes. Build first: dotnet build benchmarks/RandomBytes -c Release
# -Y 1 adds samples to a weak result until it passes or fails.
set -eu
program="$(dirname "$0")/bin/Release/net10.0/RandomBytes.dll"
for test in 0 1 2 3 4 8 9 10 11 12 13 15 16 100 101 102 "200 -n 4" 202 "203 -n 0" "203 -n 1" 204 205 206 207 208 209; do
  # shellcheck disable=SC2086
  dotnet "$program" | dieharder -g 200 -k 2 -Y 1 -d $test | grep -E 'PASSED|WEAK|FAILED'
done
