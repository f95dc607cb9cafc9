#include "pipeline/peers.h"

#include <string.h>

#include "base/memory.h"

enum { STATUS_COUNT = FW_CANCELLED + 1, BROADCAST_WORDS = 4096 };

/* The bytes of the one peer that `sends`, added to zeros from everyone else. */
static void spread(const struct peers *peers, bool sends, void *data, size_t size)
{
    uint64_t words[BROADCAST_WORDS];
    for (size_t at = 0; at < size; at += sizeof words) {
        const size_t length = size - at < sizeof words ? size - at : sizeof words;
        memset(words, 0, sizeof words);
        if (sends)
            memcpy(words, (char *)data + at, length);
        peers->sum(peers->user, words, (length + sizeof *words - 1) / sizeof *words);
        memcpy((char *)data + at, words, length);
    }
}

static void broadcast(const struct peers *peers, void *data, size_t size)
{
    spread(peers, peers->rank == 0, data, size);
}

/* Whether this is the lowest of the candidates, of which there is one at least. */
static bool is_lowest(const struct peers *peers, bool candidate)
{
    for (int bit = 1 << 30; bit > 0; bit /= 2)
        if (bit < peers->count && !peers_all(peers, !candidate || (peers->rank & bit)))
            candidate = candidate && !(peers->rank & bit);
    return candidate;
}

/* Only rank 0 prints, so the cause travels with the status. A failure counts before a cancel. */
fw_status pipeline_agree(const struct pipeline *pipeline, fw_status status, struct error *error)
{
    if (!pipeline->peers)
        return status;
    uint64_t votes[STATUS_COUNT] = {0};
    votes[status] = 1;
    pipeline->peers->sum(pipeline->peers->user, votes, STATUS_COUNT);
    for (int agreed = FW_FAILED; agreed < STATUS_COUNT; agreed++)
        if (votes[agreed]) {
            spread(pipeline->peers, is_lowest(pipeline->peers, (int)status == agreed),
                   error->message, sizeof error->message);
            return (fw_status)agreed;
        }
    return FW_OK;
}

bool peers_all(const struct peers *peers, bool holds)
{
    uint64_t against = !holds;
    peers->sum(peers->user, &against, 1);
    return against == 0;
}

bool peers_match(const struct peers *peers, uint64_t value)
{
    uint64_t first = value;
    broadcast(peers, &first, sizeof first);
    return peers_all(peers, first == value);
}

/* Rank 0's plan, whose pointers mean nothing elsewhere, and the size of its allocation. */
struct outline {
    struct plan plan;
    int edge_count, node_count;
};

static fw_status make_room(struct outcome *outcome, struct outline outline, struct error *error)
{
    struct plan *plan = &outcome->plan;
    TRY(plan_init(plan, outline.plan.robot_count, outline.plan.steps, error));
    outline.plan.path = plan->path;
    outline.plan.action = plan->action;
    *plan = outline.plan;
    outcome->allocation = (struct allocation){.edge_count = outline.edge_count,
                                              .first = NEW_ARRAY(int, outline.edge_count + 1),
                                              .nodes = NEW_ARRAY(int, outline.node_count)};
    return outcome->allocation.first && outcome->allocation.nodes ? FW_OK : fail_memory(error);
}

fw_status peers_share_plan(const struct pipeline *pipeline, struct outcome *outcome,
                           struct error *error)
{
    const struct peers *peers = pipeline->peers;
    const struct allocation *allocation = &outcome->allocation;
    const struct plan *plan = &outcome->plan;
    struct outline outline = {0};
    if (peers->rank == 0)
        outline = (struct outline){*plan, allocation->edge_count,
                                   allocation->first[allocation->edge_count]};
    broadcast(peers, &outline, sizeof outline);
    fw_status status = FW_OK;
    if (outline.edge_count != outcome->scenario->graph->edge_count ||
        outline.plan.robot_count != outcome->scenario->robot_count)
        status = fail(error, FW_INVALID, "the processes of this run read different scenarios");
    else if (peers->rank != 0)
        status = make_room(outcome, outline, error);
    TRY(pipeline_agree(pipeline, status, error));
    const size_t robots = (size_t)plan->robot_count, steps = (size_t)plan->steps;
    broadcast(peers, plan->path, robots * (steps + 1) * sizeof *plan->path);
    broadcast(peers, plan->action, robots * steps * sizeof *plan->action);
    broadcast(peers, allocation->first, ((size_t)outline.edge_count + 1) * sizeof(int));
    broadcast(peers, allocation->nodes, (size_t)outline.node_count * sizeof(int));
    return FW_OK;
}
