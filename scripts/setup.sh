# Shared by the scripts that build: finds what is missing, and on Debian or Ubuntu installs it.
# shellcheck shell=sh

# Each row: the jobs that need it | how it is found | what it is | its Debian packages.
# The tests use the extras where they find them. Only CI installs those: PipeWire's ALSA plugin
# would replace a desktop's PulseAudio.
# JACK 2 is asked for with the libraries, or PortAudio would bring in JACK 1, which excludes it.
requirements() {
  cat <<'END'
build|compiler|a C compiler|gcc libc6-dev
build|program cmake|CMake|cmake
build|program ninja|Ninja|ninja-build
build|program pkg-config|pkg-config|pkg-config
build|library lua5.4 lua-5.4 lua54 lua|Lua 5.4|liblua5.4-dev
build|library libuv|libuv|libuv1-dev
build|library portaudio-2.0|PortAudio|portaudio19-dev
build|library sndfile|libsndfile|libsndfile1-dev
build|library soxr|libsoxr|libsoxr-dev
build|library libmpg123|libmpg123|libmpg123-dev
build|library rtmidi|RtMidi 5 or later|librtmidi-dev
build|library libwebsockets|libwebsockets|libwebsockets-dev
build|library lapacke|LAPACKE|liblapacke-dev
build|library lv2|the LV2 headers|lv2-dev
debian test|library jack|JACK's library|libjack-jackd2-dev
test|library cmocka|cmocka|libcmocka-dev
test|program jackd|the JACK server|jackd2
test|library liblo|liblo|liblo-dev
test|program oscsend|oscsend, from liblo|liblo-tools
test|program clang|Clang|clang
test|program sox|SoX|sox
test|program ngspice|ngspice|ngspice
test|program git|Git|git
extras|program c++|a C++ compiler|g++
extras|program tcc|TinyCC|tcc
extras|program wireplumber|PipeWire, with WirePlumber|pipewire wireplumber
extras|program pw-jack|PipeWire's JACK library|pipewire-jack
extras|file /usr/share/alsa/alsa.conf.d/50-pipewire.conf|PipeWire's ALSA plugin|pipewire-alsa
extras|program dbus-daemon|D-Bus|dbus
extras browser|program chromium|Chromium|chromium
extras browser|program node|Node.js|nodejs
extras|program lv2apply|lv2apply, from Lilv|lilv-utils
extras|program sord_validate|sord_validate|sordi
extras|program jalv|jalv|jalv
extras|program ffmpeg|FFmpeg|ffmpeg
extras|program dot|Graphviz|graphviz
extras|program vim|Vim|vim
extras|program xmllint|xmllint|libxml2-utils
bench|program python3|Python 3|python3
bench|program g++|g++|g++
bench|program faust|Faust|faust
bench|file /usr/include/boost/circular_buffer.hpp|Boost's headers, for faust2lv2|libboost-dev
bench|program csound|Csound|csound
bench|program lv2bench|lv2bench, from Lilv|lilv-utils
package|program dpkg-shlibdeps|dpkg-shlibdeps|dpkg-dev
package|program file|file|file
lint|program clang-format|clang-format|clang-format
lint|program clang-tidy|clang-tidy|clang-tidy
lint|program eslint|ESLint|eslint
lint|program tsc|TypeScript|node-typescript
lint|program luacheck|Luacheck|lua-check
lint|program shellcheck|ShellCheck|shellcheck
END
}

has_program() { command -v "$1" >/dev/null; }

has_file() { [ -e "$1" ]; }

has_compiler() {
  # shellcheck disable=SC2086 # CC may hold several words
  echo '#include <stdio.h>' | ${CC:-cc} -E - >/dev/null 2>&1
}

has_library() {
  for module; do
    [ "$module" != lua ] || module='lua >= 5.4 lua < 5.5'
    [ "$module" != rtmidi ] || module='rtmidi >= 5.0'
    pkg-config --exists "$module" 2>/dev/null && return 0
  done
  return 1
}

# missing FIELD JOB... prints that field of each row that one of the jobs needs and that is missing.
missing() {
  field=$1
  shift
  requirements | while IFS='|' read -r jobs probe rest; do
    for job; do
      case " $jobs " in *" $job "*) ;; *) continue ;; esac
      # shellcheck disable=SC2086 # the probe is a function and its arguments
      has_$probe || echo "$rest" | cut -d'|' -f"$field"
      break
    done
  done
}

apt_get() {
  set -- env DEBIAN_FRONTEND=noninteractive NEEDRESTART_SUSPEND=1 \
    apt-get -q -y -o DPkg::Lock::Timeout=120 "$@"
  [ "$(id -u)" = 0 ] || set -- sudo "$@"
  "$@" </dev/null
}

# require JOB... returns once all that those jobs need is there, and otherwise ends the script.
require() {
  [ -n "$(missing 1 "$@")" ] || return 0
  if has_program apt-get; then
    packages=$(missing 2 debian "$@" | tr '\n' ' ')
    if [ "$(id -u)" != 0 ] && ! has_program sudo; then
      echo "Packages are missing. As root, run: apt-get install $packages" >&2
      exit 1
    fi
    echo "Installing $packages" >&2
    # One unreachable source of many is no reason to give up.
    apt_get update || true
    # shellcheck disable=SC2086 # a list of words
    apt_get install --no-install-recommends $packages || true
    [ -n "$(missing 1 "$@")" ] || return 0
  fi
  echo "These are missing. Install them, libraries with their headers, and try again:" >&2
  missing 1 "$@" | sed 's/^/  /' >&2
  exit 1
}

# configure FOLDER [OPTION...] keeps the generator of a folder that is already configured.
configure() {
  [ -f "$1/CMakeCache.txt" ] || set -- "$@" -G Ninja
  cmake -S . -B "$@"
}

processors() { getconf _NPROCESSORS_ONLN; }
