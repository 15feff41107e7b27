add_library(circuits_spice STATIC spice.c)
target_link_libraries(circuits_spice PUBLIC lua_folder)
cmocka_tests(circuits_spice)

add_test(NAME circuits_commands COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/commands.sh)
set_tests_properties(circuits_commands PROPERTIES ENVIRONMENT "${test_environment}")
