target_sources(forewatch_core PRIVATE model/dynamics.c model/graph.c model/placement.c model/scenario.c)
