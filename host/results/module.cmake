target_sources(forewatch_core PRIVATE results/devices.c)
