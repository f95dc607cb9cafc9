target_sources(forewatch_core PRIVATE forecast/forecast.c)
