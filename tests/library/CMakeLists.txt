cmocka_tests(libinstanter live_workbench test_support)

add_test(NAME library_installed COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/test_installed.sh)
set_tests_properties(library_installed PROPERTIES TIMEOUT 300 ENVIRONMENT
  "${test_environment};CMAKE=${CMAKE_COMMAND};HOST_CC=${CMAKE_C_COMPILER};SANITIZE=${INSTANTER_SANITIZE}")
