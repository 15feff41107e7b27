add_library(analysis_support STATIC study.c)
target_link_libraries(analysis_support PUBLIC instanter_cli test_support)
cmocka_tests(analysis_support)

add_test(NAME analysis_commands COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/commands.sh)
set_tests_properties(analysis_commands PROPERTIES ENVIRONMENT "${test_environment}" TIMEOUT 300)
