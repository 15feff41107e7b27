add_library(filter_theory STATIC theory.c)
target_link_libraries(filter_theory PUBLIC test_support)
cmocka_tests(filter_theory)
