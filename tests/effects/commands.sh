#!/bin/sh
# The effects in `response` and `check`.
# shellcheck source=tests/cli/common.sh
. "$INSTANTER_SOURCE/tests/cli/common.sh"

# responds PATCH HZ DB DEGREES
responds() {
  echo "return $1" >patch.lua
  expect 0 response patch.lua --at "$2"
  awk -F, -v db="$3" -v degrees="$4" \
    'NR == 2 { good = ($2 - db) ^ 2 < 1e-6 && ($3 - degrees) ^ 2 < 0.01 } END { exit !good }' "$out" ||
    fail "$1 gives $(tail -n 1 "$out")"
}

responds 'comb(input(), 0.001, 0.5)' 1000 6.0206 0     # 1/(1 − g)
responds 'comb(input(), 0.001, 0.5)' 500 -3.5218 0     # 1/(1 + g)
responds 'diffuser(input(), 0.001, 0.5)' 250 0 -143.13 # −90° − 2·atan g
responds 'limiter(input())' 25 0 -45                   # a delay of 5 ms
responds 'compressor(input(), -20, 4)' 100 0 0

echo 'return limiter(input(), -1, { lookahead = 0.002 })' >patch.lua
expect 0 check patch.lua --backend interpreter
printed 'latency: 96 samples'
echo 'return oversample(2, function(x) return latency(x, 0.001) end, input())' >patch.lua
expect 0 check patch.lua --backend interpreter
printed 'latency: .*\(48\|129\) samples'
