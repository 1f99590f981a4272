/* A result as the page needs it: rows by number instead of by name, and long lists packed. */
#include "common/base/memory.h"
#include "common/model/result.h"
#include "report/page/page.h"

enum { MARK_GOAL = ROLE_AT_LEAST + 1, MOST_GROUPS = 16, MOST_ROUNDS = 600 };

static json_t *pick(const json_t *object, const char *const keys[])
{
    json_t *picked = json_object();
    for (; *keys; keys++)
        json_object_set(picked, *keys, json_object_get(object, *keys));
    return picked;
}

/* As the keys of an object. A sealed run has no values, and an older one no list. */
static json_t *rows_with_goals(json_t *division)
{
    json_t *rows = json_object(), *name = NULL;
    size_t at = 0;
    json_object_update(rows, json_object_get(division, "goal_values"));
    json_array_foreach (json_object_get(division, "goal_rows"), at, name)
        json_object_set(rows, json_string_value(name), name);
    return rows;
}

/* Triples of a first row, a count and a mark, which is a Role or MARK_GOAL. */
static json_t *pack_marks(json_t *division, Names *rows)
{
    Sparse marks = {0};
    const char *name = NULL;
    json_t *role = NULL, *packed = json_array();
    json_t *goals = rows_with_goals(division);
    json_object_foreach (json_object_get(division, "roles"), name, role) {
        bool goal = json_object_get(goals, name) != NULL;
        int row = names_find(rows, word_of(name));
        int mark = goal ? MARK_GOAL
                        : word_among(word_of(json_is_string(role) ? json_string_value(role) : ""),
                                     role_names);
        if (row >= 0 && mark >= 0)
            sparse_add(&marks, row, mark);
    }
    json_decref(goals);
    sparse_sort(&marks);
    for (int k = 0, count = 1; k < marks.count; k += count) {
        const Entry *first = &marks.entries[k];
        for (count = 1; k + count < marks.count && first[count].index == first->index + count &&
                        first[count].value == first->value;)
            count++;
        json_array_append_new(packed, json_pack("[iii]", first->index, count, (int)first->value));
    }
    sparse_free(&marks);
    return packed;
}

static json_t *pack_use(json_t *division, Names *rows)
{
    const char *name = NULL;
    json_t *value = NULL, *packed = json_array();
    json_object_foreach (json_object_get(division, "use"), name, value)
        if (names_find(rows, word_of(name)) >= 0)
            json_array_append_new(packed, json_pack("[if]", names_find(rows, word_of(name)),
                                                    json_number_value(value)));
    return packed;
}

/* Bytes between groups of parties. The central unit is a group of its own. */
static json_t *pack_talk(const json_t *run)
{
    int divisions = (int)json_array_size(json_object_get(run, "divisions"));
    int size = divisions > MOST_GROUPS ? (divisions + MOST_GROUPS - 1) / MOST_GROUPS : 1;
    int groups = 1 + (divisions + size - 1) / size;
    double *bytes = NEW(double, groups *groups);
    size_t at = 0;
    json_t *link = NULL, *cells = json_array();
    json_array_foreach (json_object_get(json_object_get(run, "traffic"), "links"), at, link) {
        double from = json_number_value(json_array_get(link, 0)),
               to = json_number_value(json_array_get(link, 1));
        if (from >= 0 && from <= divisions && to >= 0 && to <= divisions)
            bytes[((int)from + size - 1) / size * groups + ((int)to + size - 1) / size] +=
                json_number_value(json_array_get(link, 3));
    }
    for (int c = 0; c < groups * groups; c++)
        json_array_append_new(cells, json_finite(bytes[c]));
    free(bytes);
    return json_pack("{si si so}", "size", size, "groups", groups, "bytes", cells);
}

json_t *page_summary(const json_t *run)
{
    static const char *const keys[] = {"model",      "sense",
                                       "label",      "method",
                                       "central",    "status",
                                       "objective",  "message",
                                       "recovery",   "ranks",
                                       "route",      "isolated",
                                       "rounds",     "tie_break_rounds",
                                       "dictated",   "free_divisions",
                                       "remembered", "undictated_divisions",
                                       "bounds",     "broken",
                                       "remainders", "plan",
                                       "summary",    "periods",
                                       "repair",     "accounts",
                                       "best_plan",  "fallbacks",
                                       "stopped",    "discovery",
                                       "penalty",    "sealed",
                                       NULL};
    static const char *const traffic_keys[] = {"messages", "bytes",           "longest_chain",
                                               "phases",   "network_seconds", NULL};
    json_t *summary = pick(run, keys);
    json_put(summary, "traffic", pick(json_object_get(run, "traffic"), traffic_keys));
    json_put(summary, "size",
             json_pack("{sI sI}", "divisions",
                       (json_int_t)json_array_size(json_object_get(run, "divisions")), "resources",
                       (json_int_t)json_array_size(json_object_get(run, "resources"))));
    json_put(summary, "talk", pack_talk(run));
    return summary;
}

/* Of thousands of rounds a chart shows no more than every so many. Those get their numbers. */
static json_t *thin_progress(json_t *progress)
{
    size_t count = json_array_size(progress), stride = (count + MOST_ROUNDS - 1) / MOST_ROUNDS;
    if (stride <= 1)
        return json_incref(progress);
    json_t *thin = json_array();
    for (size_t r = (count - 1) % stride; r < count; r += stride) {
        json_t *round = json_copy(json_array_get(progress, r));
        json_object_set_new(round, "number", json_integer((json_int_t)r + 1));
        json_array_append_new(thin, round);
    }
    return thin;
}

json_t *page_detail(json_t *run, bool lean)
{
    static const char *const keys[] = {"name", "r", "m0", "goals", "weights", "objective", NULL};
    json_t *digest = page_summary(run), *resources = json_array(), *divisions = json_array(),
           *item = NULL;
    Names rows = {0};
    size_t at = 0;
    json_array_foreach (json_object_get(run, "resources"), at, item) {
        const char *name = json_text_at(item, "name");
        names_add(&rows, word_of(name));
        json_array_append_new(
            resources,
            json_pack("{ss sO? sO? sO? sf sO?}", "name", name, "lower",
                      json_object_get(item, "lower"), "upper", json_object_get(item, "upper"),
                      "used", json_object_get(item, "used"), "start", json_number_at(item, "start"),
                      "price", json_object_get(json_object_get(run, "prices"), name)));
    }
    json_array_foreach (json_object_get(run, "divisions"), at, item) {
        json_t *division = pick(item, keys);
        json_put(division, "marks", pack_marks(item, &rows));
        json_put(division, "use",
                 lean || !json_object_get(item, "use") ? json_null() : pack_use(item, &rows));
        json_array_append_new(divisions, division);
    }
    names_free(&rows);
    json_put(digest, "resources", resources);
    json_put(digest, "divisions", divisions);
    json_object_set(digest, "order", json_object_get(run, "order"));
    json_object_set_new(digest, "progress", thin_progress(json_object_get(run, "progress")));
    return digest;
}
