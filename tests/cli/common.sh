# Shared by the tests of the command line, which run in an empty folder of their own.
# shellcheck shell=sh
set -eu
export LC_ALL=C
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/work"
cd "$scratch/work"
out=$scratch/out
err=$scratch/err
touch "$err"

fail() {
  echo "FAILED: $*" >&2
  cat "$err" >&2
  exit 1
}

# expect STATUS ARGUMENT... runs the program, and keeps its results in $out and its messages in $err.
expect() {
  wanted=$1
  shift
  status=0
  "$INSTANTER" "$@" >"$out" 2>"$err" || status=$?
  [ "$status" = "$wanted" ] || fail "status $status, not $wanted: instanter $*"
}

printed() { grep -q -e "$1" "$out" || fail "no result matches '$1'"; }
said() { grep -q -e "$1" "$err" || fail "no message matches '$1'"; }
same() { [ "$1" = "$2" ] || fail "got '$1', not '$2'"; }

# The doubles of a .raw file, on one line.
samples() { od -An -v -t f8 "$1" | awk '{ for (i = 1; i <= NF; i++) printf "%s%g", (n++ ? " " : ""), $i + 0 }'; }

# close_to A B LIMIT compares two sound files, leaving out 50 ms at each end.
close_to() {
  sox -V1 -m -v 1 "$1" -v -1 "$2" -n trim 0.05 -0.05 stat 2>&1 |
    awk -v limit="$3" '/^Maximum amplitude/ { good = $3 <= limit } END { exit !good }' ||
    fail "$1 is not within $3 of $2"
}
