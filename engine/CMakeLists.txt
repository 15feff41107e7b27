pkg_check_modules(LAPACKE REQUIRED IMPORTED_TARGET GLOBAL lapacke)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(instanter_engine STATIC ${sources})
target_link_libraries(instanter_engine PUBLIC PkgConfig::LAPACKE Threads::Threads m ${CMAKE_DL_LIBS})
embed(instanter_engine backend/binding.h backend/prelude/vectors.h backend/prelude/maths.h
  backend/prelude/matrix.h)
embed(instanter_engine equations/scalar.h export/runtime.txt solve/search.c solve/search.h)
