add_library(panel_client STATIC client.c)
target_link_libraries(panel_client PUBLIC live_workbench)
cmocka_tests(panel_client test_support)

find_program(CHROMIUM NAMES chromium google-chrome)
find_program(NODE node)
if(NOT (CHROMIUM AND NODE))
  message(STATUS "The test of the panel in a browser needs Chromium and Node.js, and is left out")
elseif(NOT INSTANTER_SANITIZE) # panel_server takes the same ways through the C
  add_test(NAME panel_browser COMMAND ${NODE} ${CMAKE_CURRENT_SOURCE_DIR}/browser.mjs ${CHROMIUM})
  set_tests_properties(panel_browser PROPERTIES ENVIRONMENT "${test_environment}" TIMEOUT 300)
endif()

# scripts/soak runs it. It takes too long to be a test.
if(TARGET live_studio)
  add_executable(soak soak.c)
  target_link_libraries(soak PRIVATE live_studio panel_client)
  target_compile_definitions(soak PRIVATE
    VISITOR="'${NODE}' '${CMAKE_CURRENT_SOURCE_DIR}/visitor.mjs' '${CHROMIUM}'")
endif()
