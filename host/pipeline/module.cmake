target_sources(forewatch_core PRIVATE pipeline/option_value.c pipeline/settings.c)
