add_library(match_sketch STATIC sketch.c)
target_link_libraries(match_sketch PUBLIC instanter_engine PkgConfig::CMOCKA)
cmocka_tests(match_sketch)
