add_library(live_workbench STATIC workbench.c)
target_link_libraries(live_workbench PUBLIC instanter_cli)
target_compile_definitions(live_workbench PRIVATE PROGRAM="$<TARGET_FILE:instanter>")
add_dependencies(live_workbench instanter)
cmocka_tests(live_workbench test_support)

# For the fuzzers: CC=clang cmake -B build-fuzz -DINSTANTER_SANITIZE=fuzzer-no-link,address,undefined
foreach(parser midi_file osc_packet)
  if(INSTANTER_SANITIZE MATCHES fuzzer)
    add_executable(fuzz_${parser} fuzz/${parser}.c)
    target_link_options(fuzz_${parser} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(fuzz_${parser} OBJECT fuzz/${parser}.c) # so that they keep compiling
  endif()
  target_link_libraries(fuzz_${parser} PRIVATE instanter_cli)
endforeach()

pkg_check_modules(JACK IMPORTED_TARGET jack)
find_program(JACKD jackd)
if(NOT (JACK_FOUND AND JACKD AND CMAKE_SYSTEM_NAME STREQUAL Linux))
  message(WARNING "The tests that play through a JACK server need Linux and jackd, and are left out")
  return()
endif()

add_library(live_studio STATIC jack/studio.c)
target_link_libraries(live_studio PUBLIC live_workbench PkgConfig::JACK)
add_subdirectory(jack)

add_executable(bench_reload ../bench/reload_latency.c)
target_link_libraries(bench_reload PRIVATE live_studio)
