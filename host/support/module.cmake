target_sources(forewatch_core PRIVATE support/support.c support/traffic.c)
