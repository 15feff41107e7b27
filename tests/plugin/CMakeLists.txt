# A plugin that the tests' own host loads is built as they are, sanitizers included.
add_library(plugin_host STATIC host.c)
target_link_libraries(plugin_host PUBLIC live_workbench test_support PkgConfig::LV2 ${CMAKE_DL_LIBS})
string(COMPARE NOTEQUAL "${INSTANTER_SANITIZE}" "" sanitized)
target_compile_definitions(plugin_host PUBLIC SANITIZED=${sanitized} PRIVATE
  COMPILER="${CMAKE_C_COMPILER}" FLAGS="$<${sanitized}:-fsanitize=${INSTANTER_SANITIZE}>")
cmocka_tests(plugin_host)

add_test(NAME plugin_bundle COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/test_bundle.sh)
set_tests_properties(plugin_bundle PROPERTIES TIMEOUT 300 SKIP_RETURN_CODE 77
  ENVIRONMENT "${test_environment};CMAKE=${CMAKE_COMMAND};SANITIZED=${sanitized}")

# A host that was built with no sanitizer cannot load a library that was built with one.
find_program(JALV jalv)
if(TARGET live_studio AND JALV AND NOT sanitized)
  add_subdirectory(jalv)
endif()
