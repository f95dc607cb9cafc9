#include "input/graph_file.h"

#include <stdlib.h>

#include "input/decode.h"
#include "input/formats.h"

static fw_status parse(char *text, struct network *network, struct error *error)
{
    if (!movingai_recognise(text))
        return fail(error, FW_INVALID, "expected a MovingAI map");
    network->format = "movingai";
    return movingai_parse(text, network, error);
}

fw_status graph_file_parse(const struct graph_request *request, char *text, struct network *network,
                           struct error *error)
{
    TRY(network_init(network, error));
    fw_status status = parse(text, network, error);
    if (status == FW_OK)
        status = network_finish(network, error);
    if (status == FW_OK)
        network_note_folding(network, request->path, request->monitor);
    else
        network_free(network);
    return status;
}

fw_status graph_file_read(const struct graph_request *request, struct network *network,
                          struct error *error)
{
    char *text = NULL;
    *network = (struct network){0};
    fw_status status = decode_file(request->path, request->monitor, &text, error);
    if (status == FW_OK)
        status = graph_file_parse(request, text, network, error);
    free(text);
    if (status != FW_OK)
        error_prefix(error, "%s", request->path);
    return status;
}
