add_library(live_desktop STATIC desktop.c)
target_link_libraries(live_desktop PUBLIC live_workbench m)
cmocka_tests(live_desktop test_support)
