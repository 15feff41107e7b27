pkg_search_module(LUA REQUIRED IMPORTED_TARGET GLOBAL lua5.4 lua-5.4 lua54 lua>=5.4)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(instanter_lua STATIC ${sources})
target_link_libraries(instanter_lua PUBLIC instanter_nodes instanter_sound PRIVATE PkgConfig::LUA)
embed(instanter_lua binding/library.lua)
