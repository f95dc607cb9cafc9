/* What forecast, plan, run, evaluate, compare and study print for people. */
#ifndef FOREWATCH_WRITE_TEXT_SUMMARY_H
#define FOREWATCH_WRITE_TEXT_SUMMARY_H

#include <jansson.h>

#include "result/comparison.h"
#include "write/text/page.h"

/* Each returns false if memory ran out. A study is printed from the document of study_json(). */
bool run_print(const struct result *run, const struct page *page);
bool comparison_print(const struct comparison *comparison, const struct page *page);
bool study_print(const json_t *summary, const struct page *page);

#endif
