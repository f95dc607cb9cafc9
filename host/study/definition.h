/* A study file, read and checked, with the options that override it applied. */
#ifndef FOREWATCH_STUDY_DEFINITION_H
#define FOREWATCH_STUDY_DEFINITION_H

#include "pipeline/settings.h"
#include "read/read.h"
#include "result/design.h"

struct study {
    const char *path;
    json_t *base, *vary;    /* the files that both name are relative to the study */
    json_t *plan, *compare; /* NULL unless the study has them */
    char *base_path;        /* NULL unless the base is in a file of its own */
    json_t *plans;          /* the text of each plan file, by its name */
    struct design design;
    struct settings settings; /* with the study's trials and seed, unless the user set them */
    struct input_cache *cache;
};

/* Free the study also after a failure. */
fw_status study_read(const char *path, const struct settings *settings, struct study *study,
                     struct error *error);

/* The same from a document, as if it were the file at `path`. */
fw_status study_from_json(json_t *document, const char *path, const struct settings *settings,
                          struct study *study, struct error *error);
void study_free(struct study *study);

#endif
