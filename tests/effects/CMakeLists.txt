cmocka_tests(test_support)

add_test(NAME effects_commands COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/commands.sh)
set_tests_properties(effects_commands PROPERTIES ENVIRONMENT "${test_environment}")
