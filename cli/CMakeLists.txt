pkg_check_modules(OUTSIDE REQUIRED IMPORTED_TARGET GLOBAL
  libuv portaudio-2.0 sndfile rtmidi)
if(OUTSIDE_rtmidi_VERSION VERSION_LESS 5.0)
  message(FATAL_ERROR "RtMidi ${OUTSIDE_rtmidi_VERSION} is too old: its C interface for naming "
    "ports changed in 5.0. Install 5.0 or later, and put it on PKG_CONFIG_PATH.")
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.c)
add_library(instanter_cli STATIC ${sources})
target_link_libraries(instanter_cli PUBLIC instanter_host PkgConfig::OUTSIDE)

add_executable(instanter main.c)
target_link_libraries(instanter PRIVATE instanter_cli)
add_dependencies(instanter libinstanter) # for live plugins
set_target_properties(instanter PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The program finds the examples by a link beside it here, and by a relative path once installed.
include(GNUInstallDirs)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/patches ${PROJECT_BINARY_DIR}/examples SYMBOLIC)
file(RELATIVE_PATH examples ${CMAKE_INSTALL_FULL_BINDIR}
  ${CMAKE_INSTALL_FULL_DATADIR}/instanter/patches)
set_source_files_properties(patch/examples.c PROPERTIES
  COMPILE_DEFINITIONS INSTANTER_EXAMPLES_FROM_PROGRAM="${examples}")

if(OUTSIDE_sndfile_VERSION VERSION_GREATER_EQUAL 1.1)
  set_source_files_properties(files/sound_format.c PROPERTIES COMPILE_DEFINITIONS SNDFILE_HAS_MP3)
endif()

include(panel/panel.cmake)
include(${PROJECT_SOURCE_DIR}/cmake/plugin.cmake)
