target_sources(forewatch_core PRIVATE benchmark/benchmark.c benchmark/workload.c)
