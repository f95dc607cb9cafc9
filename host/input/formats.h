/* The readers behind graph_file.h. A `recognise` looks at the start of decoded text. A `parse` may
 * overwrite that text, fills an empty network, and leaves the path out of its messages. */
#ifndef FOREWATCH_INPUT_FORMATS_H
#define FOREWATCH_INPUT_FORMATS_H

#include "input/graph_file.h"

/* How many title or comment lines may stand above the data. */
enum { MOST_PREAMBLE_LINES = 20 };

bool movingai_recognise(const char *text);
fw_status movingai_parse(char *text, struct network *network, struct error *error);

#endif
