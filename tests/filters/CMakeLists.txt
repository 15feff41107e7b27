add_library(filter_theory STATIC theory.c)
target_link_libraries(filter_theory PUBLIC test_support)
cmocka_tests(filter_theory)

# Each shape costs a compilation, so the largest tests take one width.
at_widths(filters_nonlinear 2 4 8)
at_widths(filters_results 2 4 8)
at_widths(filters_linear 4 8)
at_widths(filters_abuse 2)
at_widths(filters_transfer 4)
