add_library(cli_fixture STATIC fixture.c)
target_link_libraries(cli_fixture PUBLIC instanter_cli PkgConfig::CMOCKA)
cmocka_tests(cli_fixture)

file(GLOB scripts CONFIGURE_DEPENDS test_*.sh)
foreach(script ${scripts})
  get_filename_component(name ${script} NAME_WE)
  string(REPLACE "test_" "cli_" name ${name})
  add_test(NAME ${name} COMMAND sh ${script})
  set_tests_properties(${name} PROPERTIES TIMEOUT 300
    ENVIRONMENT "${test_environment};CMAKE=${CMAKE_COMMAND}")
endforeach()
