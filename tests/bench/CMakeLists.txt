add_executable(bench_load load_time.c)
target_link_libraries(bench_load PRIVATE instanter_cli)
