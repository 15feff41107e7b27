pkg_check_modules(UV REQUIRED IMPORTED_TARGET GLOBAL libuv)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX /host/library/)
add_library(instanter_host STATIC ${sources})
target_link_libraries(instanter_host PUBLIC instanter_lua PkgConfig::UV)

# libinstanter. Lua stays out of it, in the helper, since a host may hold another version of Lua.
include(GNUInstallDirs)
add_library(libinstanter SHARED library/create.c $<TARGET_OBJECTS:instanter_host>)
target_link_libraries(libinstanter PRIVATE instanter_lua PkgConfig::UV)
set_target_properties(libinstanter PROPERTIES OUTPUT_NAME instanter VERSION ${PROJECT_VERSION}
  SOVERSION 1 PUBLIC_HEADER ${CMAKE_CURRENT_SOURCE_DIR}/instanter.h
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(APPLE)
  target_link_options(libinstanter PRIVATE "LINKER:-exported_symbol,_instanter_*")
else()
  # It stays loaded, because the libraries beneath it may leave threads behind.
  target_link_options(libinstanter PRIVATE "LINKER:--as-needed,-z,nodelete"
    "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/library/exports.map")
endif()

add_executable(instanter-sandbox library/sandbox.c)
target_link_libraries(instanter-sandbox PRIVATE instanter_lua PkgConfig::LUA)
set_target_properties(instanter-sandbox PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(libinstanter instanter-sandbox)

# Installed parts find each other by relative paths, so a prefix can be moved.
file(RELATIVE_PATH sandbox ${CMAKE_INSTALL_FULL_LIBDIR}
  ${CMAKE_INSTALL_FULL_LIBEXECDIR}/instanter/instanter-sandbox)
target_compile_definitions(libinstanter PRIVATE INSTANTER_SANDBOX_FROM_LIBRARY="${sandbox}")
file(RELATIVE_PATH include_from_library ${CMAKE_INSTALL_FULL_LIBDIR}
  ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(library/instanter.pc.in ${PROJECT_BINARY_DIR}/generated/instanter.pc @ONLY)
