pkg_check_modules(SOUND REQUIRED IMPORTED_TARGET GLOBAL sndfile soxr libmpg123)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(instanter_sound STATIC ${sources})
target_link_libraries(instanter_sound PUBLIC instanter_engine PkgConfig::SOUND)
