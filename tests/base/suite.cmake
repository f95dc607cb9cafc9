forewatch_suite(base base/test_base.c base/test_ledger.c)
