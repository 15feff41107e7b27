# Shared by the tests of exported code, which use each compiler that is installed.
# shellcheck shell=sh source=tests/cli/common.sh
. "$INSTANTER_SOURCE/tests/cli/common.sh"

compilers=
for compiler in gcc clang; do
  if command -v $compiler >/dev/null; then compilers="$compilers $compiler"; fi
done
[ -n "$compilers" ] || exit 77

# build COMPILER ARGUMENT...
build() {
  "$@" -std=c99 -pedantic -Wall -Wextra -Wshadow -Wconversion -Wdouble-promotion \
    -Wmissing-prototypes -Wstrict-prototypes -Werror 2>"$err" || fail "$*"
}
