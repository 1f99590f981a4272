#include "report/page/page.h"

#include "common/base/memory.h"
#include "report/audit/audit.h"

#include <sodium.h>
#include <zlib.h>

/* report/page/web/page.html, with its includes, as the build embeds it. */
extern const unsigned char page_template[];
#define DATA_MARK "@data"

enum { MOST_DATA_BYTES = 4500000, MOST_MESSAGES = 6000, MOST_PLAIN_PLAN_BYTES = 50000 };

/* From the fullest page to the leanest. The first that fits is written. */
static const struct {
    bool messages;
    int entries;
    bool lean;
} levels[] = {
    {true, 24, false}, {false, 24, false}, {false, 4, false}, {false, 4, true}, {false, 0, true}};

static int count_records(const Archive *archive)
{
    int count = 0;
    for (int i = 0; i < archive->count; i++)
        count += archive->items[i].count;
    return count;
}

/* Deflated, and in base 64. */
static json_t *pack_text(const Buffer *text)
{
    uLongf size = compressBound(text->size);
    unsigned char *packed = NEW(unsigned char, size);
    if (compress2(packed, &size, (const unsigned char *)text->data, text->size, Z_BEST_SPEED) !=
        Z_OK)
        memory_run_out();
    size_t length = sodium_base64_encoded_len(size, sodium_base64_VARIANT_ORIGINAL);
    char *letters = NEW(char, length);
    json_t *json = json_string(
        sodium_bin2base64(letters, length, packed, size, sodium_base64_VARIANT_ORIGINAL));
    free(letters);
    free(packed);
    return json;
}

static json_t *describe_run(json_t *run, const Exhibit *exhibit, int level)
{
    json_t *view = json_object();
    if (count_records(&exhibit->archive) > MOST_MESSAGES && level == 0)
        level = 1;
    /* A page for one party shows the end of its correspondence, however long that is. */
    int messages = levels[level].messages ? MOST_MESSAGES : run ? 0 : MOST_MESSAGES / 10;
    if (run)
        json_put(view, "run", page_detail(run, levels[level].lean));
    if (exhibit->archive.count > 0)
        json_put(view, "audit",
                 audit_json(&exhibit->archive, (AuditScope){-1, messages, levels[level].entries}));
    if (exhibit->plans.size > MOST_PLAIN_PLAN_BYTES)
        json_put(view, "packed_plans", pack_text(&exhibit->plans));
    else if (exhibit->plans.size > 0)
        json_put(view, "plans", json_text(exhibit->plans.data));
    if (exhibit->markets && !levels[level].lean)
        json_object_set(view, "markets", exhibit->markets);
    return view;
}

/* The first `shown` runs can be replayed. */
static void format_data(json_t *result, const Exhibit *exhibits, int shown, int level, Buffer *out)
{
    json_t *runs = json_object_get(result, "runs"), *views = json_array(),
           *summaries = json_array(), *meanings = json_object();
    for (int r = 0; r < shown; r++)
        json_array_append_new(views, describe_run(runs ? json_array_get(runs, (size_t)r) : result,
                                                  &exhibits[r], level));
    for (size_t r = 0; r < json_array_size(runs); r++)
        json_array_append_new(summaries, page_summary(json_array_get(runs, r)));
    for (int type = 0; type < MESSAGE_TYPE_COUNT; type++)
        json_put(meanings, message_schemas[type].name, json_string(message_schemas[type].meaning));
    json_t *data = json_pack("{so so so}", "views", views, "runs", summaries, "meanings", meanings);
    json_print(data, 0, out);
    json_decref(data);
}

/* With no "<" in the data, no name can end its script element. */
static void embed(const Buffer *data, Buffer *page)
{
    const char *template = (const char *)page_template, *mark = strstr(template, DATA_MARK);
    buffer_add(page, template, (size_t)(mark - template));
    for (const char *rest = data->data; *rest;) {
        size_t plain = strcspn(rest, "<");
        buffer_add(page, rest, plain);
        rest += plain;
        if (*rest == '<') {
            buffer_puts(page, "\\u003c");
            rest++;
        }
    }
    buffer_puts(page, mark + strlen(DATA_MARK));
}

/* All runs are shown in full if they fit, and else the first alone. */
Buffer page_format(json_t *result, const Exhibit *exhibits, int count)
{
    Buffer page = {0};
    int records = 0;
    for (int r = 0; r < count; r++)
        records += count_records(&exhibits[r].archive);
    /* The first run's plans are never left out, and the budget is for all else. */
    size_t most_bytes = MOST_DATA_BYTES + (count > 0 ? exhibits->plans.size / 2 : 0);
    bool all = count > 1 && records <= 4 * MOST_MESSAGES && exhibits->plans.size < MOST_DATA_BYTES;
    int last = LENGTH(levels) - 1;
    int level = count > 0 && count_records(&exhibits->archive) > MOST_MESSAGES;
    for (; level <= last && (page.size == 0 || page.size > most_bytes);
         level += !all, all = false) {
        Buffer data = {0};
        format_data(result, exhibits, all ? count : 1, level, &data);
        buffer_free(&page);
        embed(&data, &page);
        buffer_free(&data);
        /* Each try audits the run again. Shorter lists cannot save a page that is this large. */
        if (!all && level > 0 && level < last && page.size > 3 * most_bytes)
            level = last - 1;
    }
    return page;
}

Buffer page_format_series(json_t *result)
{
    Buffer data = {0}, page = {0};
    format_data(result, NULL, 0, 0, &data);
    embed(&data, &page);
    buffer_free(&data);
    return page;
}

void exhibit_add_market(Exhibit *exhibit, const char *party, json_t *market)
{
    if (!exhibit->markets)
        exhibit->markets = json_object();
    json_put(exhibit->markets, party, market);
}

void exhibits_free(Exhibit *exhibits, int count)
{
    for (int r = 0; r < count; r++) {
        archive_free(&exhibits[r].archive);
        buffer_free(&exhibits[r].plans);
        json_decref(exhibits[r].markets);
    }
    free(exhibits);
}
