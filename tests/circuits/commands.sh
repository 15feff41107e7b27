#!/bin/sh
# A netlist as the patch of a command.
# shellcheck source=tests/cli/common.sh
. "$INSTANTER_SOURCE/tests/cli/common.sh"

cat >divider.CIR <<'END'
A divider on a bias of 4 V
.param share=0.25 top={1k * (1 - share)}
Vin in bias SIN(0 1 1k)
Vbias bias 0 4
R1 in out {top}
R2 out 0 {1k * share}
END

# gain_is DB ARGUMENT...
gain_is() {
  gain=$1
  shift
  expect 0 response "$@" --at 1000
  same "$(awk -F, 'NR == 2 { printf "%.2f %.1f", $2, $3 * $3 }' "$out")" "$gain 0.0"
}

# Each .param is a param. One that is worked out from another follows it, unless it is set.
gain_is -12.04 divider.CIR
gain_is -6.02 divider.CIR --set share=0.5
gain_is -6.02 divider.CIR --set top=250

# The resting voltage is taken off.
expect 0 render divider.CIR --seconds 0.0001 -o rest.raw --format f64
same "$(samples rest.raw | awk '{ printf "%.6f", $NF * $NF }')" 0.000000

# A nonlinear circuit is oversampled, but its response has no delay from that.
echo 'D1 0 out 1N4148' >>divider.CIR
gain_is -12.04 divider.CIR
expect 0 check divider.CIR
printed 'latency: 89 samples'

iconv -f UTF-8 -t UTF-16LE divider.CIR >wide.net
gain_is -12.04 wide.net

expect 0 nodes circuit
printed 12AX7
