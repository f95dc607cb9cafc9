/* Symbols that are declared and not yet written. Weak, so that the library loads without them. */
#pragma weak bench_print
#pragma weak graph_summary_print
#pragma weak HEURISTIC_NAMES
