#!/bin/sh
# An installation works after it has been moved, and with no compiler.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/common.sh"

# Naming the component leaves the manifest of a real installation alone.
"$CMAKE" --install "$(dirname "$INSTANTER")" --component Unspecified --prefix "$PWD/first" >"$out"
mv first 'moved here'
prefix="$(pwd -P)/moved here"
ln -s "$prefix/bin/instanter" link
INSTANTER=$PWD/link

expect 0 examples
printed '^ladder'
said "$prefix/share/instanter/patches"
[ -s "$prefix/share/instanter/editor/instanter.lua" ] || fail "no editor definitions"
grep -q -F -e '\-\-swap SECONDS=PATCH' "$prefix/share/man/man1/instanter.1" || fail "no man page"

env -u CC PATH=/nowhere XDG_CACHE_HOME="$PWD/cache" \
  "$INSTANTER" render ladder -o slow.wav --seconds 0.2 2>"$err"
said interpreter
expect 0 render ladder -o fast.wav --seconds 0.2 --backend native
close_to slow.wav fast.wav 0.00001

# completions WORD... prints what bash offers for the last word. It needs bash 4.
completions() {
  bash -c '. "$1"; shift; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
    _instanter "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}"' \
    bash "$prefix/share/bash-completion/completions/instanter" "$INSTANTER" "$@"
}
bash -c 'declare -A table' 2>/dev/null || exit 0
touch zebra.lua zebra.wav
same "$(completions rend)" render
same "$(completions render --sw)" --swap
same "$(completions render --format f)" "f32 f64"
same "$(completions render --backend = n)" native
same "$(completions render zeb)" zebra.lua
same "$(completions render p.lua -i zebra.w)" zebra.wav
same "$(completions zebra.lua --rec)" --record
same "$(completions plugin zebra.lua --li)" --live
same "$(completions zebra.lua --panel-)" --panel-port
same "$(completions nodes compr)" compressor
same "$(completions nodes diode_)" diode_ladder
completions play ladd | grep -q -w ladder || fail "examples are not completed"
