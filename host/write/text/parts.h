/* The sections of a summary. Those that return false have run out of memory. */
#ifndef FOREWATCH_WRITE_TEXT_PARTS_H
#define FOREWATCH_WRITE_TEXT_PARTS_H

#include "pipeline/outcome.h"
#include "write/text/table.h"

/* Each line of prose begins with its subject, or with none to go on from the line above. */
#define HEADING "%-12s"

bool summary_timeline(const struct outcome *outcome, const struct page *page);
void summary_mean(const struct outcome *outcome, const struct page *page);
bool summary_evaluation(const struct outcome *outcome, const struct page *page);
bool summary_regimes(const struct outcome *outcome, const struct page *page);
bool summary_exposures(const struct outcome *outcome, const struct page *page);
void summary_trace(const struct outcome *outcome, const struct evaluation *evaluation,
                   const struct page *page);
bool summary_policy(const struct outcome *outcome, const struct page *page);
void summary_policy_trace(const struct outcome *outcome, const struct evaluation *evaluation,
                          const struct page *page);

static inline void grid_add_edge(struct grid *grid, const struct graph *graph, int edge)
{
    grid_add(grid, "%s - %s", graph->nodes[graph->edges[edge].u].name,
             graph->nodes[graph->edges[edge].v].name);
}

#endif
