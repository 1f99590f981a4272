/* What this project adds to Jansson: its own kind of errors, lines for values, and a layout for
 * people. */
#pragma once

#include "common/base/names.h"

#include <jansson.h>

/* NULL after a failure. The caller releases the result. */
json_t *json_parse(const char *path, const char *text, Error *error);
json_t *json_read(const char *path, Error *error);

/* The line on which each value of a parsed text starts. */
typedef struct {
    struct JsonPlace *places;
    int count;
} JsonLines;

JsonLines json_lines(json_t *root, const char *text);
/* 0 for true, false and null, which Jansson does not tell apart. */
int json_line_of(const JsonLines *lines, const json_t *value);
void json_lines_free(JsonLines *lines);

/* A number, or null if it is not finite. */
json_t *json_finite(double value);
/* A string of any bytes. If they are not UTF-8, those beyond ASCII become "?". */
json_t *json_text(const char *text);
/* Sets a member, and takes over the value. */
void json_put(json_t *object, const char *key, json_t *value);
/* A member of an object, or 0 or "" if there is none of that kind. */
double json_number_at(const json_t *object, const char *key);
const char *json_text_at(const json_t *object, const char *key);

/* Values nested up to `depth` deep get a line each, and deeper ones share it. Numbers take the
 * fewest digits that keep them exact. */
void json_print(json_t *value, int depth, Buffer *out);
