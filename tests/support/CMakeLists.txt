add_library(test_support STATIC measure.c patch.c)
target_link_libraries(test_support PUBLIC instanter_lua PkgConfig::CMOCKA)
