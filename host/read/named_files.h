/* The files that a scenario or a study names, and the images that ROS maps among them name. */
#ifndef FOREWATCH_READ_NAMED_FILES_H
#define FOREWATCH_READ_NAMED_FILES_H

#include <stdbool.h>

#include <jansson.h>

/* An object that leads from each name, as the document at `document_path` writes it, to its path.
 * NULL when out of memory. */
json_t *named_files(json_t *document, const char *document_path);

/* Puts the folder of `document_name` before each relative name in a scenario, so that it can stand
 * inside the document that calls it so. False when out of memory. */
bool named_files_rebase(json_t *document, const char *document_name);

/* The name by which the file at `base` would call the one at `path`, to be freed; NULL if one of
 * their folders is missing. */
char *path_between(const char *base, const char *path);

#endif
