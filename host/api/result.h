/* What stands behind fw_result: an outcome, or a document with the function that prints it. */
#ifndef FOREWATCH_API_RESULT_H
#define FOREWATCH_API_RESULT_H

#include <jansson.h>

#include "api/context.h"

typedef void document_printer(const json_t *document, FILE *stream);

/* Each takes over what it is given, also on failure. The outcome is that of context->backend, for
 * the scenario that `source` names. */
fw_status result_from_outcome(fw_context *context, struct outcome *outcome, const char *source,
                              fw_result **result);
fw_status result_from_document(fw_context *context, json_t *document, document_printer *print,
                               fw_result **result);

#endif
