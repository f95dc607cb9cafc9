target_sources(forewatch_core PRIVATE
  simulate/compiler.c simulate/plain_tables.c simulate/pursuit.c simulate/tiny_tables.c
  simulate/trace.c simulate/walkers.c simulate/world_tables.c)
