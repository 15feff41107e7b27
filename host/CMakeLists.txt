pkg_check_modules(UV REQUIRED IMPORTED_TARGET GLOBAL libuv)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(instanter_host STATIC ${sources})
target_link_libraries(instanter_host PUBLIC instanter_lua PkgConfig::UV)
