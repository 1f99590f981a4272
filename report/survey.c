#include "report/survey.h"

#include "common/base/memory.h"
#include "common/base/number.h"
#include "common/input/firm/firm.h"
#include "common/input/firm/slips.h"
#include "report/table.h"

enum { SURVEY_FORMAT = 1, MOST_LINES = 40, MOST_NAMED = 4 };

static void add_party(Firm *firm, const char *party, const Model *model, int first_row,
                      json_t *resources)
{
    Labels sides = slips_sides(&model->program, first_row);
    FOR_LABELS (e, sides) {
        int row = names_find_any_case(&firm->model.rows,
                                      word_of(names_get(&model->rows, first_row + e->index)));
        json_t *resource = json_array_get(resources, (size_t)row);
        if (e->value & SIDE_SUPPLIES)
            json_array_append_new(json_object_get(resource, "suppliers"), json_text(party));
        if (e->value & SIDE_USES)
            json_array_append_new(json_object_get(resource, "users"), json_text(party));
    }
    labels_free(&sides);
}

json_t *survey_json(Firm *firm, Part *const *parts)
{
    json_t *divisions = json_array(), *resources = json_array();
    for (int i = 0; i < firm->model.rows.count; i++) {
        Range range = firm->model.program.rows[i];
        json_array_append_new(resources, json_pack("{so so so s[] s[]}", "name",
                                                   json_text(names_get(&firm->model.rows, i)),
                                                   "lower", json_finite(range.lower), "upper",
                                                   json_finite(range.upper), "suppliers", "users"));
    }
    add_party(firm, CENTRAL_NAME, &firm->model, 0, resources);
    for (int d = 0; d < firm->divisions.count; d++) {
        const Part *part = parts[d];
        const char *name = names_get(&firm->divisions, d);
        add_party(firm, name, &part->model, part->private_rows, resources);
        json_array_append_new(divisions,
                              json_pack("{so si si si si}", "name", json_text(name), "variables",
                                        part->model.columns.count, "rows", part->private_rows,
                                        "resources", part_resource_count(part), "entries",
                                        part->model.program.entry_count));
    }
    json_t *unowned = json_array();
    for (int j = 0; j < firm->model.columns.count; j++)
        json_array_append_new(unowned, json_text(names_get(&firm->model.columns, j)));
    return json_pack("{si ss si so so so}", "format", SURVEY_FORMAT, "sense",
                     firm->model.maximise ? "max" : "min", "activities", firm->model.columns.count,
                     "divisions", divisions, "resources", resources, "central_variables", unowned);
}

static int shared_row(Firm *firm, const Part *part, int resource)
{
    const char *name = names_get(&part->model.rows, part->private_rows + resource);
    return names_find_any_case(&firm->model.rows, word_of(name));
}

void survey_add_lone_rows(json_t *survey, Firm *firm, Part *const *parts)
{
    int *touchers = NEW(int, firm->model.rows.count);
    for (int d = 0; d < firm->divisions.count; d++)
        for (int i = 0; i < part_resource_count(parts[d]); i++)
            touchers[shared_row(firm, parts[d], i)]++;
    json_t *lone = json_array();
    for (int d = 0; d < firm->divisions.count; d++) {
        for (int i = 0; i < part_resource_count(parts[d]); i++) {
            int row = shared_row(firm, parts[d], i);
            if (touchers[row] == 1)
                json_array_append_new(lone, json_pack("{so so}", "resource",
                                                      json_text(names_get(&firm->model.rows, row)),
                                                      "division",
                                                      json_text(names_get(&firm->divisions, d))));
        }
    }
    free(touchers);
    json_put(survey, "lone_rows", lone);
}

static Buffer list_names(const json_t *parties)
{
    Buffer text = {0};
    for (size_t i = 0; i < json_array_size(parties); i++)
        buffer_list_item(&text, json_string_value(json_array_get(parties, i)), (int)i,
                         (int)json_array_size(parties), MOST_NAMED);
    return text;
}

static void add_parties(Table *table, const json_t *parties)
{
    Buffer text = list_names(parties);
    table_add(table, text.size > 0 ? text.data : "-");
    buffer_free(&text);
}

static void print_table(Table *table, const json_t *list, Buffer *out)
{
    buffer_puts(out, "\n");
    table_print(table, out);
    if (json_array_size(list) > MOST_LINES)
        buffer_printf(out, "  and %zu more, which --json lists\n",
                      json_array_size(list) - MOST_LINES);
}

static void print_lone_rows(const json_t *lone, int divisions, Buffer *out)
{
    if (divisions == 1 || json_array_size(lone) == 0) {
        buffer_puts(out, divisions == 1
                             ? "\nWith one division, a seal hides nothing.\n"
                             : "\nNo row has one division alone, so a seal masks every use.\n");
        return;
    }
    buffer_puts(
        out, "\nA seal cannot hide the use of these rows, since one division alone touches each:");
    Table table = {"ll"};
    TABLE_ADD(&table, "resource", "division");
    for (size_t i = 0; i < json_array_size(lone) && i < MOST_LINES; i++)
        TABLE_ADD(&table, json_text_at(json_array_get(lone, i), "resource"),
                  json_text_at(json_array_get(lone, i), "division"));
    print_table(&table, lone, out);
}

void survey_print(const json_t *survey, Buffer *out)
{
    static const char *const sizes[] = {"variables", "rows", "resources", "entries"},
                             *const limits[] = {"lower", "upper"};
    const json_t *divisions = json_object_get(survey, "divisions"),
                 *resources = json_object_get(survey, "resources");
    int count = (int)json_array_size(divisions), shared = (int)json_array_size(resources);
    buffer_printf(out, "%simise, %d division%s, %d shared row%s\n", json_text_at(survey, "sense"),
                  count, plural(count), shared, plural(shared));
    Table parts = {"lrrrr"}, rows = {"lrrll"};
    TABLE_ADD(&parts, "division", "variables", "private rows", "resources", "entries");
    TABLE_ADD(&rows, "resource", "lower", "upper", "supplied by", "used by");
    for (int d = 0; d < count && d < MOST_LINES; d++) {
        const json_t *division = json_array_get(divisions, (size_t)d);
        table_add(&parts, json_text_at(division, "name"));
        for (int k = 0; k < LENGTH(sizes); k++)
            table_add(&parts, number_grouped((long long)json_number_at(division, sizes[k])).text);
    }
    for (int i = 0; i < shared && i < MOST_LINES; i++) {
        const json_t *resource = json_array_get(resources, (size_t)i);
        table_add(&rows, json_text_at(resource, "name"));
        for (int k = 0; k < LENGTH(limits); k++)
            table_add(&rows, json_is_number(json_object_get(resource, limits[k]))
                                 ? number_short(json_number_at(resource, limits[k]), 10).text
                                 : "-");
        add_parties(&rows, json_object_get(resource, "suppliers"));
        add_parties(&rows, json_object_get(resource, "users"));
    }
    print_table(&parts, divisions, out);
    print_table(&rows, resources, out);
    Buffer unowned = list_names(json_object_get(survey, "central_variables"));
    if (unowned.size > 0)
        buffer_printf(out, "\nVariables that no division owns are the central unit's: %s\n",
                      unowned.data);
    buffer_free(&unowned);
    if (json_object_get(survey, "lone_rows"))
        print_lone_rows(json_object_get(survey, "lone_rows"), count, out);
}
