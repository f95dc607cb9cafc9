/* The scenario that `forewatch init` writes: small enough to be planned at once on any graph. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "model/components.h"
#include "read/graph/graph_file.h"
#include "read/graph/image_json.h"
#include "read/graph/tasks.h"
#include "read/named_files.h"
#include "read/read.h"
#include "read/text/json_text.h"
#include "read/text/number.h"
#include "result/document.h"

enum { ROBOTS = 2, MAX_AGENTS = 3, ADVERSARIES = 4, MAX_TASK_LENGTH = 8 };

static const char WITHOUT_GRAPH[] =
    "{\"graph\": {\"generate\": \"random\", \"nodes\": 15, \"ratio\": 1.6, \"seed\": 1},"
    " \"robots\": {\"count\": 3, \"task\": \"dsdg\", \"seed\": 1},"
    " \"adversaries\": {\"count\": 4, \"seed\": 1}}";
static const char DEFAULTS[] =
    "{\"dynamics\": {\"stay\": 0.8},"
    " \"costs\": {\"move\": 1, \"penalty\": 10, \"wait\": 0.1, \"support\": 0.1},"
    " \"support\": {\"method\": \"forecast\", \"hops\": 2, \"per_edge\": 1},"
    " \"regimes\": {\"restless\": {\"stay\": 0.2}}}";

/* An absolute path stays so, and so does any when the scenario has no place yet. */
static json_t *graph_reference(const char *graph_path, const char *scenario_path)
{
    if (*graph_path == '/' || !scenario_path)
        return json_string(graph_path);
    char *route = path_between(scenario_path, graph_path);
    /* Without the scenario's directory, writing it fails later with the better message. */
    json_t *reference = json_string(route ? route : graph_path);
    free(route);
    return reference;
}

/* The first edge of a shortest way from `node` to where `hops` is 0. */
static struct arc step_back(const struct graph *graph, const int *hops, int node)
{
    int a = graph->first[node];
    while (hops[graph->arcs[a].node] != hops[node] - 1)
        a++;
    return graph->arcs[a];
}

/* Two robots that set out side by side in the largest component. Returns how many there is room
 * for. */
static int choose_robots(const struct graph *graph, int root, struct robot *robots, int *hops,
                         int *order)
{
    int reached = graph_hops(graph, &root, 1, hops, order), count = 0;
    while (hops[order[reached - 1]] > MAX_TASK_LENGTH)
        reached--;
    for (; count < ROBOTS && (count == 0 || reached > 2 * count + 1); count++)
        robots[count] = (struct robot){order[count], order[reached - 1 - count]};
    return count;
}

/* Adversaries stand on the first robot's way, so that there is a risk to plan around even on a
 * large map. */
static void put_task(json_t **document, const struct graph *graph, const struct robot *robots,
                     int count, int *hops, int *order)
{
    json_t *team = json_array(), *adversaries = json_array();
    for (int i = 0; i < count; i++)
        team = with_item(team, json_pack("{so,so}", "start", json_of_name(graph, robots[i].start),
                                         "goal", json_of_name(graph, robots[i].goal)));
    graph_hops(graph, &robots->start, 1, hops, order);
    for (int x = robots->goal, j = 0; j < 2 * ADVERSARIES && hops[x] > 0 && hops[x] != UNREACHABLE;
         j++) {
        const struct arc arc = step_back(graph, hops, x);
        if (j % 2 == 0)
            adversaries =
                with_item(adversaries, json_pack("{so}", "edge", json_of_edge(graph, arc.edge)));
        x = arc.node;
    }
    *document = with_member(*document, "robots", team);
    *document = with_member(*document, "adversaries", adversaries);
}

/* The robots are the file's own agents, or the first of many, if it has such that can be robots. */
static fw_status add_task(const struct network *network, const struct monitor *monitor,
                          json_t **document, struct error *error)
{
    const struct graph *graph = network->graph;
    const struct tasks tasks = {.count = (int)json_array_size(network->agents),
                                .agents = network->agents};
    struct components components = {0};
    int *hops = NEW_ARRAY(int, 2 * (size_t)graph->node_count);
    int count = tasks.count <= MAX_AGENTS ? tasks.count : ROBOTS;
    struct robot *robots = NEW_ARRAY(struct robot, count + ROBOTS);
    fw_status status =
        hops && robots ? components_find(graph, &components, error) : fail_memory(error);
    if (status == FW_OK && count &&
        tasks_assign(&tasks, network, count, false, robots, error) != FW_OK) {
        monitor_note(monitor, "the graph's agents are left out: %s", error->message);
        count = 0;
    }
    if (count > 0 && count < tasks.count)
        monitor_note(
            monitor,
            "the first %d of the graph's %d agents are the robots; without \"robots\" all are",
            count, tasks.count);
    if (status == FW_OK) {
        int *order = hops + graph->node_count;
        count =
            count ? count : choose_robots(graph, components.list[0].nodes[0], robots, hops, order);
        put_task(document, graph, robots, count, hops, order);
        status = *document ? FW_OK : fail_memory(error);
    }
    components_free(&components);
    free(robots);
    free(hops);
    return status;
}

/* Standard input cannot be read again, so its graph goes into the scenario. */
static json_t *written_out(const struct network *network)
{
    const struct graph *graph = network->graph;
    json_t *nodes = json_array(), *edges = json_array();
    for (int x = 0; x < graph->node_count; x++) {
        const struct node *node = &graph->nodes[x];
        nodes = with_item(nodes, node->label || !isnan(node->x) ? json_of_node(node)
                                                                : json_of_name(graph, x));
    }
    for (int e = 0; e < graph->edge_count; e++) {
        json_t *edge = json_of_edge(graph, e), *values = NULL;
        for (const struct attribute *it = network->attributes;
             it < network->attributes + network->attribute_count; it++)
            if (!isnan(attribute_value(it, e)))
                values = with_member(values ? values : json_object(), it->name,
                                     json_real(attribute_value(it, e)));
        edges = with_item(edges, values ? with_item(edge, values) : edge);
    }
    json_t *object = json_pack("{so,so}", "nodes", nodes, "edges", edges);
    return graph->image.pixels ? with_member(object, "image", image_to_json(&graph->image))
                               : object;
}

static json_t *with_options(json_t *graph, const struct graph_options *options)
{
    static const char *const ENDS[] = {"source", "target"};
    if (options->format)
        graph = with_member(graph, "format", json_string(TABLE_FORMAT_NAMES[options->format]));
    for (int side = 0, number = 0; side < 2 && *options->ends[side]; side++) {
        const bool numbered = number_parse_int(options->ends[side], 1, MAX_COLUMNS, &number);
        graph = with_member(graph, ENDS[side],
                            numbered ? json_integer(number) : json_string(options->ends[side]));
    }
    if (options->header)
        graph = with_member(graph, "header", json_boolean(options->header == HEADER_PRESENT));
    return options->cell > 0 ? with_member(graph, "cell", json_real(options->cell)) : graph;
}

static fw_status start_from_file(const char *graph_path, const struct graph_options *options,
                                 const char *scenario_path, const struct monitor *monitor,
                                 json_t **document, struct error *error)
{
    struct network network;
    TRY(graph_file_read(graph_path, options, monitor, &network, error));
    json_t *graph =
        is_standard_input(graph_path)
            ? written_out(&network)
            : with_options(json_pack("{so}", "file", graph_reference(graph_path, scenario_path)),
                           options);
    *document = json_pack("{so}", "graph", graph);
    const fw_status status =
        *document ? add_task(&network, monitor, document, error)
                  : fail(error, FW_INVALID,
                         "%s: a scenario cannot hold this path, which is not UTF-8", graph_path);
    network_free(&network);
    return status;
}

fw_status scenario_starter(const char *graph_path, const struct graph_options *options,
                           const char *scenario_path, const struct monitor *monitor,
                           json_t **document, struct error *error)
{
    json_t *defaults = NULL;
    *document = NULL;
    if (!graph_path && (describes_table(options) || options->cell > 0))
        return fail(error, FW_INVALID, "the options of a graph file are given, but no graph file");
    fw_status status =
        graph_path ? start_from_file(graph_path, options, scenario_path, monitor, document, error)
                   : json_text_parse(WITHOUT_GRAPH, document, error);
    if (status == FW_OK)
        status = json_text_parse(DEFAULTS, &defaults, error);
    if (status == FW_OK && json_object_update(*document, defaults) != 0)
        status = fail_memory(error);
    json_decref(defaults);
    if (status != FW_OK) {
        json_decref(*document);
        *document = NULL;
    }
    return status;
}
