/* Graph files, in whichever format their content shows. */
#ifndef FOREWATCH_INPUT_GRAPH_FILE_H
#define FOREWATCH_INPUT_GRAPH_FILE_H

#include "input/network.h"

/* Whether the first row of an edge list names its columns. */
enum header { HEADER_DETECT, HEADER_PRESENT, HEADER_ABSENT };

struct graph_request {
    const char *path;
    enum header header;
    const struct monitor *monitor;
};

/* Each gives a finished network, or on failure an empty one. `text` is decoded, and is used up. */
fw_status graph_file_read(const struct graph_request *request, struct network *network,
                          struct error *error);
fw_status graph_file_parse(const struct graph_request *request, char *text, struct network *network,
                           struct error *error);

#endif
