pkg_check_modules(LAPACKE REQUIRED IMPORTED_TARGET GLOBAL lapacke)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX /backend/interpreter.c$)
add_library(instanter_engine STATIC ${sources})
target_link_libraries(instanter_engine PUBLIC PkgConfig::LAPACKE Threads::Threads m ${CMAKE_DL_LIBS})
embed(instanter_engine runtime/sizes.h runtime/machine.h runtime/pieces.h runtime/maths.h runtime/vectors.h
  runtime/memories.h runtime/entry.h runtime/driver.h runtime/iteration.h runtime/probe.h runtime/convolver.h
  equations/scalar.h runtime/keyboard.h runtime/standalone.h solve/search.c solve/search.h)

# The interpreter, once for each width of vector. The flags are those of backend/compiler.c.
function(interpreter width)
  add_library(interpreter_${width} OBJECT backend/interpreter.c)
  target_compile_definitions(interpreter_${width} PRIVATE PIECE=${width} TIER=tier_${width})
  target_compile_options(interpreter_${width} PRIVATE -ffp-contract=fast ${ARGN})
  target_sources(instanter_engine PRIVATE $<TARGET_OBJECTS:interpreter_${width}>)
endfunction()

interpreter(2)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  interpreter(4 -mavx2 -mfma)
  interpreter(8 -mavx512vl -mavx512dq -mfma)
endif()
