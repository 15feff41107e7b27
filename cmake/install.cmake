# What `cmake --install` puts in place, and the Debian package that `cpack` makes of it.
include(GNUInstallDirs)

install(TARGETS instanter libinstanter)
install(TARGETS instanter-sandbox DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/instanter)
install(FILES ${PROJECT_BINARY_DIR}/generated/instanter.pc
  DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(DIRECTORY patches editor DESTINATION ${CMAKE_INSTALL_DATADIR}/instanter)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})

# The man page and the completion are written by a program, which a cross build may be unable to run.
if(NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR)
  add_executable(describe packaging/describe.c)
  target_link_libraries(describe PRIVATE instanter_cli)
  set_target_properties(describe PROPERTIES RUNTIME_OUTPUT_DIRECTORY generated)
  set(generated ${PROJECT_BINARY_DIR}/generated)
  set(templates ${PROJECT_SOURCE_DIR}/packaging)
  add_custom_command(OUTPUT ${generated}/instanter.1 ${generated}/instanter.bash VERBATIM
    COMMAND describe man ${templates}/instanter.1.in ${generated}/instanter.1
    COMMAND describe bash ${templates}/instanter.bash.in ${generated}/instanter.bash
    DEPENDS describe ${templates}/instanter.1.in ${templates}/instanter.bash.in)
  add_custom_target(manual ALL DEPENDS ${generated}/instanter.1 ${generated}/instanter.bash)
  install(FILES ${generated}/instanter.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${generated}/instanter.bash RENAME instanter
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Instanter project" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION
  "Plays patches written in Lua and reloads them at each save. Any feedback\n\
loop, linear or not, is solved with zero delay and compiled to native code.")
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE
  GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION sound)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
# Without a compiler, patches still run, in the interpreter. Only the panel loads libwebsockets.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
  "gcc | c-compiler, libc6-dev | libc-dev, libwebsockets-evlib-uv")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, graphviz")
include(CPack)
