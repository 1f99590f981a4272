#include "proto/record/times.h"
#include "common/base/files.h"
#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/base/number.h"
#include "common/input/formats/text.h"

#include <limits.h>
#include <string.h>

#define HEADING TIMES_MARK "1\ncomputing_seconds,then,peer,type,bytes\n"

void times_add(Buffer *text, const Event *event)
{
    if (text->size == 0)
        buffer_puts(text, HEADING);
    buffer_printf(text, "%.7f,%s,%d,%s,%d\n", (double)event->computing,
                  event->sent ? "sent" : "received", event->peer, message_schemas[event->type].name,
                  event->bytes);
}

static Word take_cell(Word *line)
{
    const char *comma = memchr(line->at, ',', (size_t)line->length);
    Word cell = {line->at, comma ? (int)(comma - line->at) : line->length};
    int taken = cell.length + (comma != NULL);
    *line = (Word){line->at + taken, line->length - taken};
    return cell;
}

static bool parse_event(Word line, int parties, Event *event)
{
    double seconds = 0;
    if (!number_parse(take_cell(&line), &seconds) || !(seconds >= 0 && seconds < HUGE_NUMBER))
        return false;
    event->computing = (float)seconds;
    Word action = take_cell(&line);
    event->sent = word_is(action, "sent");
    if (!(event->sent || word_is(action, "received")) ||
        !number_parse_count(take_cell(&line), parties - 1, &event->peer))
        return false;
    Word type = take_cell(&line);
    while (event->type < MESSAGE_TYPE_COUNT && !word_is(type, message_schemas[event->type].name))
        event->type++;
    return event->type < MESSAGE_TYPE_COUNT && event->peer != event->party &&
           number_parse_count(line, INT_MAX, &event->bytes);
}

bool times_read(const char *path, int party, int parties, Event **events, int *count, Error *error)
{
    Buffer text = {0};
    bool ok = file_read(path, &text, error) &&
              (strncmp(buffer_text(&text), HEADING, strlen(HEADING)) == 0 ||
               fail_at(error, path, 1, "these are not computing times of format 1"));
    Word line;
    for (Lines lines = {ok ? text.data + strlen(HEADING) : "", 2};
         ok && lines_next(&lines, &line);) {
        Event event = {party};
        ok = parse_event(line, parties, &event) ||
             fail_at(error, path, lines.number,
                     "expected seconds, sent or received, a party's number, a type of message and "
                     "bytes");
        APPEND(*events, *count, event);
    }
    buffer_free(&text);
    return ok;
}
