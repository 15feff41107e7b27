cmocka_tests(test_support)
