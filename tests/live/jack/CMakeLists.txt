cmocka_tests(live_studio test_support)
pkg_check_modules(LO REQUIRED IMPORTED_TARGET liblo)
target_link_libraries(jack_controls PRIVATE PkgConfig::LO)
set_tests_properties(jack_controls jack_reloads jack_safety PROPERTIES RESOURCE_LOCK jackd)
string(COMPARE NOTEQUAL "${INSTANTER_SANITIZE}" "" sanitized)
target_compile_definitions(jack_reloads PRIVATE SANITIZED=${sanitized})

# The spy replaces malloc, which a sanitizer must have to itself.
if(NOT INSTANTER_SANITIZE)
  add_library(callback_spy MODULE spy.c)
  target_link_libraries(callback_spy PRIVATE ${CMAKE_DL_LIBS})
  add_dependencies(jack_safety callback_spy)
  target_compile_definitions(jack_safety PRIVATE SPY="$<TARGET_FILE:callback_spy>")
endif()
