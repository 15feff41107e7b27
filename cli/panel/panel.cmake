# The page is built into the program.
set(page ${CMAKE_CURRENT_LIST_DIR}/page)
file(GLOB page_paths CONFIGURE_DEPENDS ${page}/*)
file(GLOB page_names RELATIVE ${page} ${page}/*)
set(page_items ${PROJECT_BINARY_DIR}/generated/panel_files.inc)
add_custom_command(OUTPUT ${page_items} DEPENDS ${page_paths} VERBATIM
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${page} "-DFILES=${page_names}" -DOUTPUT=${page_items}
    -P ${PROJECT_SOURCE_DIR}/cmake/embed_lua.cmake)
target_sources(instanter_cli PRIVATE ${page_items})

# libwebsockets is not linked but loaded, from the file of the version whose headers were used.
pkg_check_modules(WEBSOCKETS REQUIRED libwebsockets>=4.0)
list(GET WEBSOCKETS_LINK_LIBRARIES 0 websockets)
get_filename_component(websockets ${websockets} REALPATH)
target_include_directories(instanter_cli SYSTEM PRIVATE ${WEBSOCKETS_INCLUDE_DIRS})
target_link_libraries(instanter_cli PUBLIC ${CMAKE_DL_LIBS})
set_source_files_properties(panel/websockets.c PROPERTIES
  COMPILE_DEFINITIONS WEBSOCKETS_LIBRARY="${websockets}")
