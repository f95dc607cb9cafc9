/* What a run may carry besides its plan and evaluations, such as a stress test. A part keeps its
 * data in a field of struct result, and has a row in parts.c through which every output finds it.
 */
#ifndef FOREWATCH_WRITE_PARTS_H
#define FOREWATCH_WRITE_PARTS_H

#include <jansson.h>

#include "result/result.h"

struct hdf5_reader;
struct page;

struct run_part {
    const char *group; /* a file holds the part if it has this group, such as "stress" */
    bool (*is_in)(const struct result *run);
    /* Its datasets, for the file and for fw_result_array(). */
    void (*add_arrays)(struct arrays *arrays, const struct result *run);
    /* Into reader->result, whose outcome has been loaded. */
    fw_status (*load)(struct hdf5_reader *reader, struct error *error);

    /* Each of these may be NULL. The first takes over the run's document, as with_member() does.
     * The others take the place of the run's own text, table and page. */
    json_t *(*add_json)(json_t *document, const struct result *run);
    bool (*print)(const struct result *run, const struct page *page);
    fw_status (*write_csv)(struct hdf5_reader *loaded, FILE *stream, struct error *error);
    fw_status (*report)(const struct result *run, const char *source, const char *html,
                        struct error *error);
};

/* Ends with a NULL group. */
extern const struct run_part RUN_PARTS[];

/* Each is the run's own output, with what its parts add or put in its place. */
void parts_arrays(struct arrays *arrays, const struct result *run);
json_t *parts_json(const struct result *run);
bool parts_print(const struct result *run, const struct page *page);
fw_status parts_report(const struct result *run, const char *source, const char *html,
                       struct error *error);

#endif
