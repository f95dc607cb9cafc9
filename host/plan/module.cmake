target_sources(forewatch_core PRIVATE plan/ledger.c plan/plan.c)
