/* What `forewatch graph` prints without --json. */
#ifndef FOREWATCH_RESULTS_GRAPH_SUMMARY_H
#define FOREWATCH_RESULTS_GRAPH_SUMMARY_H

#include <stdio.h>

#include <jansson.h>

/* `description` comes from graph_describe(). */
void graph_summary_print(const json_t *description, FILE *stream);

#endif
