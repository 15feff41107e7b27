pkg_search_module(LUA REQUIRED IMPORTED_TARGET GLOBAL lua5.4 lua-5.4 lua54 lua>=5.4)
if(LUA_VERSION VERSION_GREATER_EQUAL 5.5)
  message(FATAL_ERROR "Patches are Lua 5.4, but pkg-config finds only Lua ${LUA_VERSION}, whose "
    "language and C interface differ. Install Lua 5.4, and put it on PKG_CONFIG_PATH.")
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(instanter_lua STATIC ${sources})
target_link_libraries(instanter_lua PUBLIC instanter_nodes instanter_sound PRIVATE PkgConfig::LUA)

# A new node in Lua is one file: these folders are built into the program.
file(GLOB_RECURSE embedded CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
  library/*.lua circuit/*.lua circuit/*.cir circuit/*.lib)
set(items ${PROJECT_BINARY_DIR}/generated/lua_files.inc)
add_custom_command(OUTPUT ${items} DEPENDS ${embedded} VERBATIM
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${CMAKE_CURRENT_SOURCE_DIR} "-DFILES=${embedded}"
    -DOUTPUT=${items} -P ${PROJECT_SOURCE_DIR}/cmake/embed_lua.cmake)
target_sources(instanter_lua PRIVATE ${items})
