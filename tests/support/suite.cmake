forewatch_suite(support support/test_support.c)
