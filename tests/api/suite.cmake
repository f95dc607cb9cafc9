forewatch_suite(api api/api.c)
target_link_libraries(test_api PRIVATE forewatch::forewatch)
