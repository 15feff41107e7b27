cmake_minimum_required(VERSION 3.18)
project(instanter VERSION 1.1.0 LANGUAGES C
  DESCRIPTION "Audio engine that solves feedback loops with zero delay")

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_FLAGS_RELEASE -O2) # keeps the assertions

option(INSTANTER_STRICT "Treat warnings as errors" OFF)
set(INSTANTER_SANITIZE "" CACHE STRING "Sanitizers, as for -fsanitize=")

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes
  -Wmissing-prototypes -Wformat=2 -Wvla -Wundef $<$<BOOL:${INSTANTER_STRICT}>:-Werror>)
add_compile_options($<$<PLATFORM_ID:Linux>:-fno-semantic-interposition>)
add_compile_definitions(_GNU_SOURCE _DARWIN_C_SOURCE _FILE_OFFSET_BITS=64
  INSTANTER_VERSION="${PROJECT_VERSION}")
if(INSTANTER_SANITIZE)
  add_compile_options(-g -fsanitize=${INSTANTER_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${INSTANTER_SANITIZE})
endif()
include_directories(${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

# embed(TARGET FILE...) lets the target's code include each file's bytes:
#   static const char text[] = {
#   #include "generated/NAME.inc"
#   };
function(embed target)
  foreach(file ${ARGN})
    get_filename_component(name ${file} NAME)
    set(output ${PROJECT_BINARY_DIR}/generated/${name}.inc)
    add_custom_command(OUTPUT ${output} DEPENDS ${file} VERBATIM
      COMMAND ${CMAKE_COMMAND} -DINPUT=${CMAKE_CURRENT_SOURCE_DIR}/${file} -DOUTPUT=${output}
        -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
    target_sources(${target} PRIVATE ${output})
  endforeach()
endfunction()

add_subdirectory(engine)
add_subdirectory(sound)
add_subdirectory(nodes)
add_subdirectory(lua)
add_subdirectory(host)
add_subdirectory(cli)
include(cmake/reference.cmake)
include(cmake/install.cmake)

option(BUILD_TESTING "Build the tests" ON)
if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
