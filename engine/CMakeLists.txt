pkg_check_modules(LAPACKE REQUIRED IMPORTED_TARGET GLOBAL lapacke)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX /backend/library/)
add_library(instanter_engine STATIC ${sources})
target_link_libraries(instanter_engine PUBLIC PkgConfig::LAPACKE Threads::Threads m ${CMAKE_DL_LIBS})
embed(instanter_engine backend/binding.h backend/prelude/vectors.h backend/prelude/maths.h
  backend/prelude/matrix.h)
embed(instanter_engine equations/scalar.h export/runtime.txt solve/search.c solve/search.h)

# The vector library, once for each width. The flags are those of backend/compiler.c.
function(vector_library width)
  add_library(vectors_${width} OBJECT backend/library/library.c)
  target_compile_definitions(vectors_${width} PRIVATE W=${width} LIBRARY=library_${width})
  target_compile_options(vectors_${width} PRIVATE -ffp-contract=fast ${ARGN})
  target_sources(instanter_engine PRIVATE $<TARGET_OBJECTS:vectors_${width}>)
endfunction()

vector_library(2)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  vector_library(4 -mavx2 -mfma)
  vector_library(8 -mavx512vl -mavx512dq -mfma)
endif()
