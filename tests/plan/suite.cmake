forewatch_suite(plan plan/instance.c plan/brute_force.c plan/test_optimum.c plan/test_bounds.c
                plan/test_limits.c)
