#include "read/named_files.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "read/read.h"
#include "read/text/decode.h"
#include "result/document.h"

/* A folder's name need not be UTF-8. */
static json_t *with_file(json_t *files, const char *name, const char *base)
{
    char *path = path_beside(base, name), *image = path ? graph_file_image(path) : NULL;
    files = with_member(files, name, path ? json_string_nocheck(path) : NULL);
    if (image) {
        json_t *key = json_sprintf("%s's image", name);
        files = with_member(files, json_string_value(key), json_string_nocheck(image));
        json_decref(key);
    }
    free(image);
    free(path);
    return files;
}

/* A name stands under the key "file", or in the list of a varied key such as "graph.file". */
static json_t *with_names(json_t *files, json_t *value, bool is_name, const char *base)
{
    const char *key, *name = json_string_value(value);
    json_t *inner;
    size_t index;
    if (is_name && name)
        return json_object_get(files, name) ? files : with_file(files, name, base);
    json_object_foreach (value, key, inner) {
        const char *dot = strrchr(key, '.');
        files = with_names(files, inner, strcmp(dot ? dot + 1 : key, "file") == 0, base);
    }
    json_array_foreach (value, index, inner)
        files = with_names(files, inner, is_name, base);
    return files;
}

/* Also the files that a base in a file names. One that cannot be read is for the study to report.
 */
static json_t *with_base(json_t *files, const char *name, const char *study_path)
{
    files = with_file(files, name, study_path);
    const char *path = text_at(files, name);
    json_t *base = NULL;
    struct error unreadable;
    struct stat about;
    if (!path || is_standard_input(path) || stat(path, &about) != 0 || !S_ISREG(about.st_mode) ||
        input_json_file(path, NULL, &base, &unreadable) != FW_OK)
        return files;
    json_t *inner = with_names(json_object(), base, false, path), *inner_path;
    const char *inner_name;
    json_object_foreach (inner, inner_name, inner_path) {
        json_t *key = json_sprintf("%s's %s", name, inner_name);
        files = with_member(files, json_string_value(key), json_incref(inner_path));
        json_decref(key);
    }
    json_decref(inner);
    json_decref(base);
    return files;
}

json_t *named_files(json_t *document, const char *document_path)
{
    json_t *files = with_names(json_object(), document, false, document_path);
    if (!json_object_get(document, "base"))
        return files;
    files = with_names(files, json_object_get(document, "plan"), true, document_path);
    files = with_names(files, json_object_get(json_object_get(document, "vary"), "plan"), true,
                       document_path);
    const char *base = text_at(document, "base");
    return base ? with_base(files, base, document_path) : files;
}

bool named_files_rebase(json_t *document, const char *document_name)
{
    const char *key, *slash = strrchr(document_name, '/');
    json_t *inner;
    size_t index;
    bool done = true;
    json_object_foreach (document, key, inner) {
        const char *name = strcmp(key, "file") == 0 ? json_string_value(inner) : NULL;
        char *moved = NULL;
        if (slash && name && *name != '/')
            done = done &&
                   asprintf(&moved, "%.*s/%s", (int)(slash - document_name), document_name, name) >=
                       0 &&
                   json_string_set_nocheck(inner, moved) == 0;
        free(moved);
        done = done && named_files_rebase(inner, document_name);
    }
    json_array_foreach (document, index, inner)
        done = done && named_files_rebase(inner, document_name);
    return done;
}

/* The real path of the directory that `path` is in, or of the working directory; NULL on failure.
 */
static char *real_directory(const char *path)
{
    const char *slash = path ? strrchr(path, '/') : NULL;
    char *directory = slash ? strndup(path, (size_t)(slash - path) + 1) : strdup(".");
    char *real = directory ? realpath(directory, NULL) : NULL;
    free(directory);
    return real;
}

/* Writes the way from one absolute directory to another, with a slash at its end. */
static void write_route(const char *from, const char *to, FILE *stream)
{
    for (;;) {
        from += strspn(from, "/");
        to += strspn(to, "/");
        const size_t length = strcspn(from, "/");
        if (!length || length != strcspn(to, "/") || strncmp(from, to, length) != 0)
            break;
        from += length;
        to += length;
    }
    for (; *from; from += strcspn(from, "/"), from += strspn(from, "/"))
        fputs("../", stream);
    fprintf(stream, "%s%s", to, *to ? "/" : "");
}

char *path_between(const char *base, const char *path)
{
    const char *slash = strrchr(path, '/');
    char *from = real_directory(base), *to = real_directory(path), *route = NULL;
    size_t size = 0;
    FILE *stream = from && to ? open_memstream(&route, &size) : NULL;
    if (stream) {
        write_route(from, to, stream);
        fputs(slash ? slash + 1 : path, stream);
        fclose(stream);
    }
    free(from);
    free(to);
    return route;
}
