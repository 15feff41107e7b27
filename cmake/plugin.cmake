# `instanter plugin` compiles plugin/ on the user's machine. The program carries those sources and
# the LV2 headers that they include, so that the user needs only a compiler.
pkg_check_modules(LV2 REQUIRED IMPORTED_TARGET GLOBAL lv2>=1.18)
find_path(LV2_HEADERS lv2/core/lv2.h HINTS ${LV2_INCLUDE_DIRS} ${LV2_INCLUDEDIR} REQUIRED)

function(embed_for_plugins name folder)
  set(items ${PROJECT_BINARY_DIR}/generated/${name}.inc)
  list(TRANSFORM ARGN PREPEND ${folder}/ OUTPUT_VARIABLE paths)
  add_custom_command(OUTPUT ${items} DEPENDS ${paths} VERBATIM
    COMMAND ${CMAKE_COMMAND} -DFOLDER=${folder} "-DFILES=${ARGN}" -DOUTPUT=${items}
      -P ${PROJECT_SOURCE_DIR}/cmake/embed_lua.cmake)
  target_sources(instanter_cli PRIVATE ${items})
endfunction()

file(GLOB files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/plugin/*.[ch])
embed_for_plugins(plugin_files ${PROJECT_SOURCE_DIR} ${files} host/instanter.h)
embed_for_plugins(lv2_files ${LV2_HEADERS} lv2/atom/atom.h lv2/atom/util.h lv2/core/lv2.h
  lv2/core/lv2_util.h lv2/log/log.h lv2/log/logger.h lv2/midi/midi.h lv2/urid/urid.h)

# Compiled here only so that they meet the project's warnings and its lint.
list(TRANSFORM files PREPEND ${PROJECT_SOURCE_DIR}/)
add_library(plugin_sources OBJECT ${files})
target_include_directories(plugin_sources SYSTEM PRIVATE ${LV2_HEADERS})

file(RELATIVE_PATH library ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_source_files_properties(plugin/workshop.c PROPERTIES
  COMPILE_DEFINITIONS INSTANTER_LIBRARY_FROM_PROGRAM="${library}")
