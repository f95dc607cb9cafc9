/* The table of a stress test: a row for each point, and then one for each worst adversary. */
#include "write/stress.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "result/document.h"
#include "write/csv/csv.h"
#include "write/hdf5/hdf5.h"

static void put_row(const char *key, struct stress_point point, const char *edges,
                    const char *policy, FILE *stream)
{
    fprintf(stream, "%s,", key);
    csv_put_number(point.value, stream);
    fputc(',', stream);
    csv_put_number(point.mean, stream);
    fprintf(stream, ",1,%d,", point.break_even);
    csv_put_text(edges, stream);
    fprintf(stream, ",%s\n", policy ? policy : "");
}

/* As JSON, since a node's name may hold any separator. To be freed; NULL when out of memory. */
static char *edges_text(const struct graph *graph, const int *edges, int count)
{
    json_t *names = json_array();
    for (int i = 0; i < count; i++)
        names = with_item(names, json_of_edge(graph, edges[i]));
    char *text = json_dumps(names, JSON_COMPACT);
    json_decref(names);
    return text;
}

fw_status stress_csv(struct hdf5_reader *loaded, FILE *stream, struct error *error)
{
    const struct stress *stress = &loaded->result.stress;
    const struct graph *graph = loaded->result.outcome.scenario->graph;
    const char *policy = stress_untested_policy(&loaded->result);
    char *start = edges_text(graph, &stress->extra_edge, stress->extra_edge >= 0);
    char *walk = edges_text(graph, stress->informed_edges, stress->informed_steps);
    const bool whole = start && walk;
    if (whole) {
        fputs("key,value,j_real,exact,break_even,edges,untested_policy\n", stream);
        for (int doubt = 0; doubt < DOUBT_COUNT; doubt++)
            for (size_t i = 0; i < stress->curves[doubt].count; i++)
                put_row(DOUBT_NAMES[doubt], stress->curves[doubt].points[i], "", policy, stream);
        put_row("extra_adversary", (struct stress_point){NAN, stress->extra_mean, false}, start,
                policy, stream);
        put_row("informed_adversary", (struct stress_point){NAN, stress->informed_mean, false},
                walk, policy, stream);
    }
    free(start);
    free(walk);
    if (ferror(stream))
        return fail(error, FW_FAILED, "cannot write the CSV: %s", strerror(errno));
    return whole ? FW_OK : fail_memory(error);
}
