pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# Tests share a kernel cache in the build folder, and leave the user's alone.
set(test_environment XDG_CACHE_HOME=${PROJECT_BINARY_DIR}/cache
  INSTANTER=${PROJECT_BINARY_DIR}/instanter INSTANTER_SOURCE=${PROJECT_SOURCE_DIR})

# cmocka_tests(LIBRARY...) makes a test of each test_*.c in the calling folder.
function(cmocka_tests)
  get_filename_component(folder ${CMAKE_CURRENT_SOURCE_DIR} NAME)
  file(GLOB sources CONFIGURE_DEPENDS test_*.c)
  foreach(source ${sources})
    get_filename_component(name ${source} NAME_WE)
    string(REPLACE "test_" "${folder}_" name ${name})
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE PkgConfig::CMOCKA ${ARGN})
    add_test(NAME ${name} COMMAND ${name})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "${test_environment}" TIMEOUT 300)
  endforeach()
endfunction()

# at_widths(TEST WIDTH...) runs a test again on native code, with vectors of that many doubles. A
# width that the processor lacks is reported as skipped.
function(at_widths test)
  foreach(width ${ARGN})
    add_test(NAME ${test}_width${width} COMMAND ${test})
    set_tests_properties(${test}_width${width} PROPERTIES
      ENVIRONMENT "${test_environment};TEST_WIDTH=${width}" TIMEOUT 300 SKIP_RETURN_CODE 77)
  endforeach()
endfunction()

file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list ${lists})
  get_filename_component(folder ${list} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
