#include "report/audit/archive.h"

#include "common/base/files.h"
#include "common/base/memory.h"
#include "proto/wire/codec.h"

static int by_number(const void *a, const void *b)
{
    return ((const Transcript *)a)->header.number - ((const Transcript *)b)->header.number;
}

const Transcript *archive_find(const Archive *archive, int party)
{
    Transcript key = {.header.number = party};
    return archive->count == 0
               ? NULL
               : bsearch(&key, archive->items, (size_t)archive->count, sizeof key, by_number);
}

/* Takes over the transcript. */
static bool insert(Archive *archive, const char *path, Transcript transcript, Error *error)
{
    bool fits =
        !archive_find(archive, transcript.header.number) &&
        (archive->count == 0 || archive->items->header.divisions == transcript.header.divisions);
    int at = archive->count;
    APPEND(archive->items, archive->count, transcript);
    for (; at > 0 && by_number(&archive->items[at - 1], &transcript) > 0; at--)
        archive->items[at] = archive->items[at - 1];
    archive->items[at] = transcript;
    return fits ||
           fail_at(error, path, 0, "this transcript is not from the same run as the others");
}

bool archive_add(Archive *archive, const char *bytes, size_t size, Error *error)
{
    Transcript transcript = {0};
    buffer_add(&transcript.bytes, bytes, size);
    if (transcript_parse(TRANSCRIPT_FILE, &transcript, error))
        return insert(archive, TRANSCRIPT_FILE, transcript, error);
    transcript_free(&transcript);
    return false;
}

/* One end of a message. */
typedef struct {
    int from, to;
    const Record *record;
} End;

static int by_pair(const End *a, const End *b)
{
    return a->from != b->from ? a->from - b->from : a->to - b->to;
}

/* Records of one pair and one side lie in one array, so their addresses give their order. */
static int by_pair_and_time(const void *a, const void *b)
{
    const End *left = a, *right = b;
    int pair = by_pair(left, right);
    return pair != 0 ? pair : (left->record > right->record) - (left->record < right->record);
}

static End *list_ends(const Archive *archive, bool sent, int *count)
{
    End *ends = NULL;
    for (const Transcript *t = archive->items; t < archive->items + archive->count; t++) {
        for (int r = 0; r < t->count; r++) {
            End end = {.record = &t->records[r]};
            message_peek(end.record->bytes, end.record->size, &end.from, &end.to);
            if (end.record->sent == sent && archive_find(archive, end.from))
                APPEND(ends, *count, end);
        }
    }
    if (ends)
        qsort(ends, (size_t)*count, sizeof *ends, by_pair_and_time);
    return ends;
}

/* A run that ends early may leave messages unread, but nothing is read that was not sent. */
static bool cross_check(const char *folder, const Archive *archive, Error *error)
{
    int sent_count = 0, read_count = 0;
    End *sent = list_ends(archive, true, &sent_count),
        *read = list_ends(archive, false, &read_count);
    bool ok = true;
    for (int r = 0, s = 0; ok && r < read_count; r++, s++) {
        while (s < sent_count && by_pair(&sent[s], &read[r]) < 0)
            s++;
        const Record *record = read[r].record;
        ok = (s < sent_count && sent[s].record->size == record->size &&
              memcmp(sent[s].record->bytes, record->bytes, record->size) == 0) ||
             fail_at(error, folder, 0,
                     "the transcripts disagree: %s received a message that %s did not send",
                     archive_find(archive, read[r].to)->header.party,
                     archive_find(archive, read[r].from)->header.party);
    }
    free(sent);
    free(read);
    return ok;
}

static bool read_if_there(const char *folder, Archive *archive, Error *error)
{
    char *path = path_join(folder, TRANSCRIPT_FILE);
    Transcript transcript = {0};
    bool ok = !path_is_file(path);
    if (!ok && transcript_read(path, &transcript, error))
        ok = insert(archive, path, transcript, error);
    else
        transcript_free(&transcript);
    free(path);
    return ok;
}

bool archive_read(const char *folder, const char *party, Archive *archive, Error *error)
{
    if (!path_is_folder(folder))
        return fail_at(error, folder, 0, "there is no such run folder");
    Names entries = folder_list(folder);
    bool ok = true;
    for (int i = 0; ok && i < entries.count; i++) {
        char *own = path_join(folder, names_get(&entries, i));
        if (!party || strcmp(party, names_get(&entries, i)) == 0)
            ok = read_if_there(own, archive, error);
        free(own);
    }
    names_free(&entries);
    if (ok && archive->count == 0) /* the folder may be one party's own */
        ok = read_if_there(folder, archive, error);
    if (party && archive->count == 1 && strcmp(archive->items->header.party, party) != 0) {
        archive_free(archive);
        return ok;
    }
    return ok && (archive->count == 0 || cross_check(folder, archive, error));
}

void archive_free(Archive *archive)
{
    for (int i = 0; i < archive->count; i++)
        transcript_free(&archive->items[i]);
    free(archive->items);
    *archive = (Archive){0};
}
