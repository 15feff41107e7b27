# The target `reference` rewrites docs/nodes* and editor/instanter.lua from the nodes' descriptors.
# They are kept in the repository, so that they can be read without a build.
add_executable(write_reference packaging/reference/main.c packaging/reference/luals.c
  packaging/reference/markdown.c)
target_link_libraries(write_reference PRIVATE instanter_lua)
set_target_properties(write_reference PROPERTIES RUNTIME_OUTPUT_DIRECTORY generated)
add_custom_target(reference VERBATIM COMMAND write_reference
  ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/editor/instanter.lua)
