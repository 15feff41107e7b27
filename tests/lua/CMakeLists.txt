add_library(lua_folder STATIC folder.c)
target_link_libraries(lua_folder PUBLIC test_support)
cmocka_tests(lua_folder)
target_sources(lua_text PRIVATE fuzz_text.c)

add_test(NAME lua_reference
  COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/test_reference.sh $<TARGET_FILE:write_reference>)
set_tests_properties(lua_reference PROPERTIES ENVIRONMENT "${test_environment}")
