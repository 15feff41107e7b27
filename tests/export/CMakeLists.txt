foreach(name interface midi samples)
  add_test(NAME export_${name} COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.sh)
  set_tests_properties(export_${name} PROPERTIES TIMEOUT 600 SKIP_RETURN_CODE 77
    ENVIRONMENT "${test_environment}")
endforeach()
