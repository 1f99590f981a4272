#include "common/input/formats/json.h"

#include "common/base/memory.h"
#include "common/base/number.h"
#include "common/input/formats/text.h"

#include <math.h>
#include <stdint.h>

json_t *json_parse(const char *path, const char *text, Error *error)
{
    json_error_t problem;
    json_t *root = json_loads(text, JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &problem);
    if (!root)
        error_set_at(error, path, problem.line, "this is not valid JSON: %s", problem.text);
    return root;
}

json_t *json_read(const char *path, Error *error)
{
    Buffer text = {0};
    json_t *root = text_load(path, &text, error) ? json_parse(path, text.data, error) : NULL;
    buffer_free(&text);
    return root;
}

struct JsonPlace {
    uintptr_t value;
    int line;
};

typedef struct {
    const char *at;
    int line;
    JsonLines found;
} Walk;

/* Moves past the next string, word or opening bracket of a valid text, and returns its line. */
static int next_item(Walk *walk)
{
    for (; *walk->at && strchr(" \t\r\n,:]}", *walk->at); walk->at++)
        walk->line += *walk->at == '\n';
    if (*walk->at == '"') {
        for (walk->at++; *walk->at != '"'; walk->at++)
            walk->at += *walk->at == '\\';
        walk->at++;
    } else {
        walk->at += *walk->at == '{' || *walk->at == '[' ? 1 : strcspn(walk->at, " \t\r\n,]}");
    }
    return walk->line;
}

/* Jansson keeps members in the order of the text, so the two can be walked side by side. */
static void walk_value(Walk *walk, json_t *value)
{
    int line = next_item(walk);
    if (!json_is_boolean(value) && !json_is_null(value))
        APPEND(walk->found.places, walk->found.count, (struct JsonPlace){(uintptr_t)value, line});
    for (size_t i = 0; i < json_array_size(value); i++)
        walk_value(walk, json_array_get(value, i));
    const char *key = NULL;
    json_t *member = NULL;
    json_object_foreach (value, key, member) {
        next_item(walk);
        walk_value(walk, member);
    }
}

static int by_value(const void *a, const void *b)
{
    uintptr_t left = ((const struct JsonPlace *)a)->value;
    uintptr_t right = ((const struct JsonPlace *)b)->value;
    return (left > right) - (left < right);
}

JsonLines json_lines(json_t *root, const char *text)
{
    Walk walk = {text, 1, {0}};
    walk_value(&walk, root);
    if (walk.found.places)
        qsort(walk.found.places, (size_t)walk.found.count, sizeof(struct JsonPlace), by_value);
    return walk.found;
}

int json_line_of(const JsonLines *lines, const json_t *value)
{
    struct JsonPlace key = {(uintptr_t)value, 0};
    const struct JsonPlace *found =
        bsearch(&key, lines->places, (size_t)lines->count, sizeof key, by_value);
    return found ? found->line : 0;
}

void json_lines_free(JsonLines *lines)
{
    free(lines->places);
}

json_t *json_finite(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *json_text(const char *text)
{
    json_t *string = json_string(text);
    if (string)
        return string;
    char *plain = string_copy(text);
    for (char *c = plain; *c; c++)
        if ((unsigned char)*c >= 0x80)
            *c = '?';
    string = json_string(plain);
    free(plain);
    return string;
}

void json_put(json_t *object, const char *key, json_t *value)
{
    json_object_set_new(object, key, value);
}

double json_number_at(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}

const char *json_text_at(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static int add_bytes(const char *bytes, size_t size, void *out)
{
    buffer_add(out, bytes, size);
    return 0;
}

static void print_scalar(const json_t *value, Buffer *out)
{
    if (json_is_real(value))
        buffer_puts(out, number_exact(json_real_value(value)).text);
    else
        json_dump_callback(value, add_bytes, out, JSON_ENCODE_ANY);
}

static void separate(size_t index, int level, int depth, Buffer *out)
{
    buffer_puts(out, index > 0 ? "," : "");
    if (level < depth)
        buffer_printf(out, "\n%*s", 2 * level + 2, "");
    else if (index > 0 && depth > 0)
        buffer_puts(out, " ");
}

static void print_value(json_t *value, int level, int depth, Buffer *out)
{
    if (!json_is_array(value) && !json_is_object(value)) {
        print_scalar(value, out);
        return;
    }
    buffer_puts(out, json_is_array(value) ? "[" : "{");
    size_t count = 0;
    for (; count < json_array_size(value); count++) {
        separate(count, level, depth, out);
        print_value(json_array_get(value, count), level + 1, depth, out);
    }
    const char *key = NULL;
    json_t *member = NULL;
    json_object_foreach (value, key, member) {
        separate(count++, level, depth, out);
        json_t *name = json_string(key);
        print_scalar(name, out);
        json_decref(name);
        buffer_puts(out, depth > 0 ? ": " : ":");
        print_value(member, level + 1, depth, out);
    }
    if (count > 0 && level < depth)
        buffer_printf(out, "\n%*s", 2 * level, "");
    buffer_puts(out, json_is_array(value) ? "]" : "}");
}

void json_print(json_t *value, int depth, Buffer *out)
{
    print_value(value, 0, depth, out);
    buffer_puts(out, "\n");
}
