forewatch_suite(settings settings/settings.c)
