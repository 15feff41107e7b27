cmocka_tests(test_support)
at_widths(engine_accuracy 2 4 8)
at_widths(engine_methods 2 4 8)
