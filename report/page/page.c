#include "report/page/page.h"

#include "common/memory.h"
#include "report/audit/audit.h"

/* report/page/web/page.html, with its includes, as the build embeds it. */
extern const unsigned char page_template[];
#define DATA_MARK "@data"

enum { MOST_DATA_BYTES = 4500000, MOST_MESSAGES = 6000 };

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

/* A page for one party shows the end of its correspondence, however long that is. */
static void format_data(json_t *result, const Archive *archive, int level, Buffer *out)
{
    json_t *data = result ? page_digest(result, levels[level].lean) : json_object(),
           *meanings = json_object();
    int messages = levels[level].messages ? MOST_MESSAGES : result ? 0 : MOST_MESSAGES / 10;
    if (archive->count > 0)
        json_put(data, "audit",
                 audit_json(archive, (AuditScope){-1, messages, levels[level].entries}));
    for (int type = 0; type < MESSAGE_TYPE_COUNT; type++)
        json_put(meanings, message_schemas[type].name, json_string(message_schemas[type].meaning));
    json_put(data, "meanings", meanings);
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

Buffer page_format(json_t *result, const Archive *archive)
{
    Buffer page = {0};
    int first = count_records(archive) <= MOST_MESSAGES ? 0 : 1;
    for (int level = first;
         level < LENGTH(levels) && (level == first || page.size > MOST_DATA_BYTES); level++) {
        Buffer data = {0};
        format_data(result, archive, level, &data);
        buffer_free(&page);
        embed(&data, &page);
        buffer_free(&data);
    }
    return page;
}
