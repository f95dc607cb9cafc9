/* The view behind the page of a comparison. */
#ifndef FOREWATCH_WRITE_REPORT_COMPARISON_COMPARISON_VIEW_H
#define FOREWATCH_WRITE_REPORT_COMPARISON_COMPARISON_VIEW_H

#include "write/report/view.h"

json_t *comparison_view(const struct comparison *comparison);

#endif
