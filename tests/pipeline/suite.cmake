forewatch_suite(pipeline pipeline/case.c pipeline/evaluate.c pipeline/output.c pipeline/peers.c)
