#!/bin/sh
# The manual's host, built against an installation that has been moved.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/../cli/common.sh"

"$CMAKE" --install "$(dirname "$INSTANTER")" --component Unspecified --prefix "$PWD/first" >"$out"
mv first prefix
PKG_CONFIG_PATH=$(dirname "$(find "$PWD/prefix" -name instanter.pc)")
export PKG_CONFIG_PATH
libraries=$(pkg-config --variable=libdir instanter)

awk '/^```c$/ { copying = !copied++; next } /^```/ { copying = 0 } copying' \
  "$INSTANTER_SOURCE/docs/library.md" >host.c
# shellcheck disable=SC2046
"$HOST_CC" -std=c99 -Wall -Wextra -pedantic -Werror ${SANITIZE:+"-fsanitize=$SANITIZE"} host.c -o host \
  $(pkg-config --cflags --libs instanter) "-Wl,-rpath,$libraries"

# The note lasts from 0.1 to 0.6 s, and middle C is 261.626 Hz.
echo "return midi(1, function(freq, gate) return gate * freq * param('level', 1) / 100 end)" >pitch.lua
./host pitch.lua >sound.raw 2>"$err"
same "$(od -An -v -t f4 -w4 sound.raw | awk '{ printf "%.4f\n", $1 }' | uniq -c | xargs)" \
  "4800 0.0000 24000 1.3081 19200 0.0000"

printf '\nreturn sine(' >broken.lua
if ./host broken.lua >sound.raw 2>"$err"; then fail "a broken patch loaded"; fi
said '^broken.lua:2: '

[ "$(uname)" = Linux ] || exit 0
nm -D --defined-only "$libraries/libinstanter.so" | awk '$2 != "A" { sub("@.*", "", $3); print $3 }' | sort >exported
sed -n 's/^[A-Za-z].*[ *]\(instanter_[a-z_]*\)(.*/\1/p' prefix/include/instanter.h | sort >declared
same "$(xargs <exported)" "$(xargs <declared)"
