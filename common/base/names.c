#include "common/base/names.h"

#include "common/base/memory.h"

#include <locale.h>
#include <stdint.h>
#include <strings.h>
#include <wctype.h>

struct NameSlot {
    uint32_t hash;
    int number; /* plus one, so that 0 is an empty slot */
};

bool word_is(Word word, const char *text)
{
    return strncasecmp(text, word.at, (size_t)word.length) == 0 &&
           strlen(text) == (size_t)word.length;
}

int word_among(Word word, const char *const list[])
{
    for (int i = 0; word.length > 0 && list[i]; i++)
        if ((word.at[0] | 0x20) == (list[i][0] | 0x20) && word_is(word, list[i]))
            return i;
    return -1;
}

static uint32_t fold(uint32_t character)
{
    static locale_t unicode;
    unicode = unicode ? unicode : newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
    return unicode ? towlower_l(towupper_l(character, unicode), unicode) : character;
}

/* The next character of a name, in lower case. Beyond ASCII, that covers the alphabets that take
 * two bytes in UTF-8: Latin, Greek and Cyrillic among them. */
static inline uint32_t next_folded(Word name, int *at)
{
    uint32_t c = (unsigned char)name.at[(*at)++];
    if (c < 0xc2 || c >= 0xe0 || *at == name.length)
        return c >= 'A' && c <= 'Z' ? c | 0x20U : c < 0x80 ? c : c << 16;
    return fold((c & 0x1fU) << 6 | ((unsigned char)name.at[(*at)++] & 0x3fU));
}

static bool same_but_for_case(Word a, Word b)
{
    int i = 0, k = 0;
    while (i < a.length && k < b.length)
        if (next_folded(a, &i) != next_folded(b, &k))
            return false;
    return i == a.length && k == b.length;
}

/* FNV-1a, blind to letter case, so that one table serves both kinds of look-up. */
static uint32_t hash_of(Word name)
{
    uint32_t hash = 2166136261U;
    for (int at = 0; at < name.length;)
        hash = (hash ^ next_folded(name, &at)) * 16777619U;
    return hash ^ (hash >> 15);
}

static void insert(Names *names, struct NameSlot slot)
{
    uint32_t mask = (uint32_t)names->slot_count - 1;
    uint32_t at = slot.hash & mask;
    while (names->slots[at].number != 0)
        at = (at + 1) & mask;
    names->slots[at] = slot;
}

static void update_index(Names *names)
{
    if (2 * names->count >= names->slot_count) {
        struct NameSlot *old = names->slots;
        int old_count = names->slot_count;
        for (names->slot_count = 16; names->slot_count < 3 * names->count;)
            names->slot_count *= 2;
        names->slots = NEW(struct NameSlot, names->slot_count);
        for (int at = 0; at < old_count; at++)
            if (old[at].number != 0)
                insert(names, old[at]);
        free(old);
    }
    while (names->indexed < names->count) {
        uint32_t hash = hash_of(word_of(names_get(names, names->indexed)));
        insert(names, (struct NameSlot){hash, ++names->indexed});
    }
}

static int find(Names *names, Word name, bool any_case)
{
    update_index(names);
    uint32_t hash = hash_of(name), mask = (uint32_t)names->slot_count - 1;
    int similar = -1, similar_count = 0;
    for (uint32_t at = hash & mask; names->slots[at].number != 0; at = (at + 1) & mask) {
        if (names->slots[at].hash != hash)
            continue;
        int number = names->slots[at].number - 1;
        const char *text = names_get(names, number);
        if (strncmp(text, name.at, (size_t)name.length) == 0 && text[name.length] == '\0')
            return number;
        if (any_case && same_but_for_case(name, word_of(text))) {
            similar = number;
            similar_count++;
        }
    }
    return similar_count == 1 ? similar : -1;
}

int names_find(Names *names, Word name)
{
    return find(names, name, false);
}

int names_find_any_case(Names *names, Word name)
{
    return find(names, name, true);
}

int names_add(Names *names, Word name)
{
    APPEND(names->offsets, names->count, (unsigned)names->text.size);
    buffer_add(&names->text, name.at, (size_t)name.length);
    buffer_add(&names->text, "", 1);
    return names->count - 1;
}

int names_add_unique(Names *names, const char *name, Names *also)
{
    char *unique = string_copy(name);
    for (int suffix = 2; names_find(names, word_of(unique)) >= 0 ||
                         (also && names_find(also, word_of(unique)) >= 0);
         suffix++) {
        free(unique);
        unique = string_format("%s_%d", name, suffix);
    }
    int number = names_add(names, word_of(unique));
    free(unique);
    return number;
}

const char *names_get(const Names *names, int number)
{
    return names->text.data + names->offsets[number];
}

Names names_copy(const Names *names)
{
    Names copy = {0};
    for (int i = 0; i < names->count; i++)
        names_add(&copy, word_of(names_get(names, i)));
    return copy;
}

void names_list(const Names *names, int most, Buffer *out)
{
    for (int i = 0; i < names->count && i <= most; i++)
        buffer_list_item(out, names_get(names, i), i, names->count, most);
}

void names_free(Names *names)
{
    buffer_free(&names->text);
    free(names->offsets);
    free(names->slots);
    *names = (Names){0};
}
