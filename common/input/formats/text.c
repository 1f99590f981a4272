#include "common/input/formats/text.h"

#include "common/input/formats/unpack.h"

#include <iconv.h>
#include <stdint.h>

bool text_load(const char *path, Buffer *text, Error *error)
{
    return unpack_file(path, text, error) && text_decode(path, text, error);
}

/* The length of the UTF-8 character at `s`, or 0 if there is none. */
static size_t utf8_length(const unsigned char *s, size_t room)
{
    size_t length = *s < 0xc2 ? 0 : *s < 0xe0 ? 2 : *s < 0xf0 ? 3 : *s < 0xf5 ? 4 : 0;
    if (length == 0 || length > room)
        return 0;
    for (size_t i = 1; i < length; i++)
        if ((s[i] & 0xc0) != 0x80)
            return 0;
    bool overlong = (s[0] == 0xe0 && s[1] < 0xa0) || (s[0] == 0xf0 && s[1] < 0x90);
    bool no_character = (s[0] == 0xed && s[1] >= 0xa0) || (s[0] == 0xf4 && s[1] >= 0x90);
    return overlong || no_character ? 0 : length;
}

bool text_is_utf8(const char *bytes, size_t size)
{
    const unsigned char *s = (const unsigned char *)bytes;
    for (size_t at = 0, length = 0; at < size; at += length)
        if ((length = s[at] < 0x80 ? 1 : utf8_length(s + at, size - at)) == 0)
            return false;
    return true;
}

static bool starts_with(const Buffer *text, const char *mark, size_t size)
{
    return text->size >= size && memcmp(text->data, mark, size) == 0;
}

/* NULL means UTF-8. Without a byte-order mark, the zero bytes of ASCII give UTF-16 away. */
static const char *guess_encoding(const Buffer *text)
{
    const char *s = text->data;
    if (starts_with(text, "\xff\xfe\0\0", 4) || starts_with(text, "\0\0\xfe\xff", 4))
        return "UTF-32";
    if (starts_with(text, "\xff\xfe", 2) || starts_with(text, "\xfe\xff", 2))
        return "UTF-16";
    if (text->size >= 4 && s[0] && !s[1] && s[2] && !s[3])
        return "UTF-16LE";
    if (text->size >= 4 && !s[0] && s[1] && !s[2] && s[3])
        return "UTF-16BE";
    return text_is_utf8(s, text->size) || memchr(s, 0, text->size) ? NULL : "WINDOWS-1252";
}

static int line_at(const char *start, const char *place)
{
    int line = 1;
    for (; start < place; start++)
        line += *start == '\n';
    return line;
}

static bool convert(const char *path, const char *encoding, Buffer *text, Error *error)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return fail_at(error, path, 0, "this system cannot read %s; save it as UTF-8", encoding);
    Buffer out = {0};
    size_t left = text->size, room = 3 * text->size;
    char *from = text->data, *to = buffer_reserve(&out, room);
    bool whole = iconv(converter, &from, &left, &to, &room) != (size_t)-1;
    iconv_close(converter);
    *to = '\0';
    out.size = (size_t)(to - out.data);
    buffer_free(text);
    *text = out;
    return whole || fail_at(error, path, line_at(out.data, to),
                            "this is neither UTF-8 nor valid %s text", encoding);
}

/* What word processors and web pages put in place of plain characters. */
static const struct {
    const char *fancy, *plain;
} lookalikes[] = {
    {"\xef\xbb\xbf", ""},  {"\xe2\x80\x8b", ""},  {"\xc2\xa0", " "},      {"\xe2\x80\xaf", " "},
    {"\xe2\x88\x92", "-"}, {"\xe2\x80\x93", "-"}, {"\xe2\x89\xa4", "<="}, {"\xe2\x89\xa5", ">="},
    {"\r\r\n", "\n"},      {"\r\n", "\n"},        {"\r", "\n"},           {"\f", " "},
    {"\x1a", ""},
};

/* Copies one unusual character, or its plain form. Returns false at a control character. */
static bool copy_unusual(const char **from, char **to)
{
    for (size_t i = 0; i < sizeof lookalikes / sizeof *lookalikes; i++) {
        size_t length = strlen(lookalikes[i].fancy);
        if (strncmp(*from, lookalikes[i].fancy, length) == 0) {
            *from += length;
            for (const char *plain = lookalikes[i].plain; *plain; plain++)
                *(*to)++ = *plain;
            return true;
        }
    }
    if ((unsigned char)**from < 0x80)
        return false;
    *(*to)++ = *(*from)++;
    return true;
}

static unsigned char is_plain(char c)
{
    return ((unsigned char)(c - ' ') < 0x7f - ' ') | ((unsigned char)(c - '\t') <= '\n' - '\t');
}

static bool normalise(const char *path, Buffer *text, bool has_strings, Error *error)
{
    const char *from = text->data, *end = from + text->size;
    char *to = text->data;
    for (char quote = 0; from < end;) {
        if (*from == quote || *from == '\n' || *from == '\r')
            quote = 0;
        else if (has_strings && !quote && (*from == '"' || *from == '\''))
            quote = *from;
        if (is_plain(*from) || (quote && (unsigned char)*from >= 0x80))
            *to++ = *from++;
        else if (!copy_unusual(&from, &to))
            return fail_at(error, path, line_at(text->data, to),
                           "this is not a text file: it holds the byte 0x%02x", (unsigned)*from);
    }
    *to = '\0';
    text->size = (size_t)(to - text->data);
    return true;
}

/* Most files need no decoding. The inner loop has a fixed length, so that it is vectorised. */
static bool is_all_plain(const Buffer *text)
{
    enum { STRIDE = 64 };
    unsigned char plain = 1;
    size_t at = 0;
    for (; plain && at + STRIDE <= text->size; at += STRIDE)
        for (size_t i = 0; i < STRIDE; i++)
            plain &= is_plain(text->data[at + i]);
    for (; plain && at < text->size; at++)
        plain = is_plain(text->data[at]);
    return plain;
}

bool text_to_utf8(const char *path, Buffer *text, Error *error)
{
    buffer_add(text, "", 0);
    const char *encoding = is_all_plain(text) ? NULL : guess_encoding(text);
    if (encoding && !convert(path, encoding, text, error))
        return false;
    if (encoding && encoding[0] == 'W')
        warn(error, "%s: the file is not UTF-8, so its names are read as Windows-1252", path);
    return true;
}

bool text_normalise(const char *path, Buffer *text, bool has_strings, Error *error)
{
    return is_all_plain(text) || normalise(path, text, has_strings, error);
}

bool text_decode(const char *path, Buffer *text, Error *error)
{
    return text_to_utf8(path, text, error) && text_normalise(path, text, false, error);
}

void text_add_as_utf8(Buffer *out, Word bytes)
{
    const unsigned char *s = (const unsigned char *)bytes.at;
    for (size_t at = 0, size = (size_t)bytes.length; at < size;) {
        size_t length = s[at] < 0x80 ? 1 : utf8_length(s + at, size - at);
        if (length > 0)
            buffer_add(out, s + at, length);
        else
            buffer_printf(out, "%c%c", 0xc0 | s[at] >> 6, 0x80 | (s[at] & 0x3f));
        at += length > 0 ? length : 1;
    }
}

bool lines_next(Lines *lines, Word *line)
{
    if (*lines->next == '\0')
        return false;
    const char *end = strchrnul(lines->next, '\n');
    *line = (Word){lines->next, (int)(end - lines->next)};
    lines->next = end + (*end == '\n');
    lines->number++;
    return true;
}

Word word_take(Word *rest)
{
    const char *at = rest->at, *end = at + rest->length;
    while (at < end && is_blank(*at))
        at++;
    const char *start = at;
    while (at < end && !is_blank(*at))
        at++;
    *rest = (Word){at, (int)(end - at)};
    return (Word){start, (int)(at - start)};
}

Word word_trim(Word word)
{
    while (word.length > 0 && is_blank(word.at[0]))
        word = (Word){word.at + 1, word.length - 1};
    while (word.length > 0 && is_blank(word.at[word.length - 1]))
        word.length--;
    return word;
}
