cmocka_tests(cli_fixture)
