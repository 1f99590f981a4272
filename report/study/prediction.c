#include "report/study/prediction.h"
#include "common/base/number.h"
#include "report/table.h"

static const char *bottleneck_of(Duration duration)
{
    if (duration.network >= larger(duration.central, duration.divisions))
        return "network";
    return duration.central >= duration.divisions ? "central" : "divisions";
}

json_t *prediction_json(Duration duration, Network network, const char *platform)
{
    return json_pack("{so so so sf sf sf sf sf ss}", "latency", json_finite(network.latency),
                     "bandwidth", json_finite(network.bandwidth), "platform",
                     platform ? json_text(platform) : json_null(), "seconds",
                     duration_total(duration), "computing_seconds",
                     duration.central + duration.divisions, "central_seconds", duration.central,
                     "divisions_seconds", duration.divisions, "network_seconds", duration.network,
                     "bottleneck", bottleneck_of(duration));
}

static void for_each(const json_t *all, Table *table,
                     void (*add)(Table *table, const json_t *prediction))
{
    const json_t *runs = json_object_get(all, "runs");
    for (size_t r = 0; r < json_array_size(runs); r++) {
        const json_t *run = json_array_get(runs, r), *list = json_object_get(run, "predictions");
        for (size_t p = 0; p < json_array_size(list); p++) {
            table_add(table, json_text_at(run, "label"));
            add(table, json_array_get(list, p));
            table_add(table, json_text_at(json_array_get(list, p), "bottleneck"));
        }
    }
}

static void add_for_reading(Table *table, const json_t *prediction)
{
    static const char *const keys[] = {"seconds", "central_seconds", "divisions_seconds",
                                       "network_seconds", NULL};
    if (*json_text_at(prediction, "platform"))
        table_add(table, json_text_at(prediction, "platform"));
    else
        table_addf(table, "%g ms, %g Mbit/s", 1e3 * json_number_at(prediction, "latency"),
                   8e-6 * json_number_at(prediction, "bandwidth"));
    for (const char *const *key = keys; *key; key++)
        table_addf(table, "%.4f", json_number_at(prediction, *key));
}

void predictions_print(const json_t *all, Buffer *out)
{
    Table table = {"llrrrrl"};
    TABLE_ADD(&table, "run", "on", "seconds", "central", "divisions", "network", "bottleneck");
    for_each(all, &table, add_for_reading);
    table_print(&table, out);
    buffer_puts(out, "\nEach party has a host of its own, and computes as it did when the run was "
                     "traced.\nStarting the processes is not included.\n");
}

static const char *const columns[] = {
    "latency",         "bandwidth",         "seconds",         "computing_seconds",
    "central_seconds", "divisions_seconds", "network_seconds", NULL};

static void add_for_csv(Table *table, const json_t *prediction)
{
    table_add(table, json_text_at(prediction, "platform"));
    for (const char *const *key = columns; *key; key++) {
        const json_t *value = json_object_get(prediction, *key);
        table_add(table, json_is_number(value) ? number_exact(json_number_value(value)).text : "");
    }
}

void predictions_csv(const json_t *all, Buffer *out)
{
    Table table = {"llrrrrrrrl"};
    TABLE_ADD(&table, "label", "platform");
    table_add_all(&table, columns);
    table_add(&table, "bottleneck");
    for_each(all, &table, add_for_csv);
    table_csv(&table, out);
}
