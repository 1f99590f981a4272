/* The wire format: exact, short, and closed to anything malformed. */
#include "tests/support/testing.h"

#include "common/base/memory.h"
#include "common/base/random.h"
#include "proto/record/transcript.h"
#include "proto/wire/codec.h"

#include <sys/resource.h>

#define BYTES(text) text, sizeof(text) - 1

static Buffer encode(Message message)
{
    Buffer bytes = {0};
    message_encode(&message, &bytes);
    message_free(&message);
    return bytes;
}

static Sparse vector_of(int count, const Entry *entries)
{
    return sparse_copy(&(Sparse){count, (Entry *)entries});
}

static void assert_encodes(Message message, const char *expected, size_t size)
{
    Buffer bytes = encode(message);
    assert_int_equal(bytes.size, size);
    assert_memory_equal(bytes.data, expected, size);
    buffer_free(&bytes);
}

static void assert_rejects(const char *bytes, size_t size, const char *cause)
{
    Message message;
    Error error = {0};
    assert_false(message_decode(bytes, size, &message, &error));
    if (!strstr(error.text, cause))
        give_up("expected \"%s\" in \"%s\"", cause, error.text);
}

TEST(each_vector_and_number_takes_its_shortest_form)
{
    Buffer packed = encode((Message){MESSAGE_PRICES, 0, 2,
                                     .prices.prices = vector_of(2, (Entry[]){{0, 3}, {1, -0.5}})});
    assert_true(packed.size < sizeof "\x94\x04\x00\x02\x92\x03\xca\xbf\x00\x00\x00" - 1);
    buffer_free(&packed);
    assert_encodes(
        (Message){MESSAGE_PRICES, 0, 2, .prices.prices = vector_of(1, (Entry[]){{90, 7}})},
        BYTES("\x94\x04\x00\x02\x81\x5a\x07"));
    assert_encodes((Message){MESSAGE_PROPOSALS, 2, 0}, BYTES("\x93\x05\x02\x00"));
}

TEST(every_finite_double_comes_back_exactly)
{
    Random random = {1};
    Sparse sent =
        vector_of(5, (Entry[]){{0, 0x1p63}, {1, -0x1p63}, {2, 5e-324}, {3, 0x1p53 + 2}, {4, 0.1}});
    for (int i = 5; i < 20000; i++) {
        uint64_t bits = random_next(&random) >> (i % 3 * 20) << (i % 3 * 20);
        double value = 0;
        memcpy(&value, &bits, sizeof value);
        sparse_add(&sent, i, isfinite(value) ? value : i);
    }
    Buffer bytes =
        encode((Message){MESSAGE_REMAINDER, 1, 2, .remainder.remainder = sparse_copy(&sent)});
    Message message;
    assert_true(message_decode(bytes.data, bytes.size, &message, &(Error){0}));
    assert_int_equal(message.remainder.remainder.count, sent.count);
    FOR_ENTRIES (e, sent)
        assert_true(sparse_at(&message.remainder.remainder, e->index) == e->value);
    message_free(&message);
    sparse_free(&sent);
    buffer_free(&bytes);
}

TEST(vectors_of_every_shape_and_numbered_names_come_back_exactly)
{
    Random random = {2};
    for (int trial = 0; trial < 3000; trial++) {
        Sparse sent = {0};
        for (int k = 0, index = -1, count = trial % 40; k < count; k++) {
            double values[] = {0, 1, random_int(&random, -300, 300),
                               random_int(&random, 1, 9999) / 100.0,
                               random_real(&random, -1e9, 1e9)};
            sparse_add(&sent, index += random_int(&random, 1, 1 + trial % 7 * 9),
                       values[random_int(&random, 0, trial % 5)]);
        }
        Buffer bytes = encode((Message){MESSAGE_GOALS, 0, 1, .goals = {sparse_copy(&sent)}});
        Message message;
        assert_true(message_decode(bytes.data, bytes.size, &message, &(Error){0}));
        assert_int_equal(message.goals.goals.count, sent.count);
        FOR_ENTRIES (e, sent)
            assert_true(sparse_at(&message.goals.goals, e->index) == e->value);
        message_free(&message);
        sparse_free(&sent);
        buffer_free(&bytes);
    }
    static const char *const names[] = {"r9", "r10", "r010", "r011", "r7", "r99999999999999999999",
                                        "",   "ä1",  "ö1",   "1",    "2"};
    Message join = {MESSAGE_JOIN, 1, 0, .join = {PROTOCOL_VERSION}};
    for (int i = 0; i < LENGTH(names); i++)
        names_add(&join.join.resources, word_of(names[i]));
    Buffer bytes = encode(join);
    assert_true(message_decode(bytes.data, bytes.size, &join, &(Error){0}));
    for (int i = 0; i < LENGTH(names); i++)
        assert_string_equal(names_get(&join.join.resources, i), names[i]);
    message_free(&join);
    buffer_free(&bytes);
}

TEST(slopes_come_back_exactly_and_unsound_ones_are_rejected)
{
    Slopes sent = slopes_create(4);
    const Slope entries[] = {{0, INT64_MAX}, {1, -1}, {3, INT64_MIN}, {3, 7}};
    for (int k = 0; k < LENGTH(entries); k++)
        slopes_add(&sent, entries[k].row, entries[k].digits);
    memcpy(sent.end, (int[]){3, 3, 3, 4}, 4 * sizeof(int));
    sent.exponent[3] = -2;
    Buffer bytes = encode((Message){MESSAGE_RESPONSE, 1, 0, .response.slopes = sent});
    Message message;
    assert_true(message_decode(bytes.data, bytes.size, &message, &(Error){0}));
    const Slopes *heard = &message.response.slopes;
    assert_true(heard->size == 4 && heard->count == 4 && heard->end[2] == 3);
    for (int k = 0; k < LENGTH(entries); k++)
        assert_true(heard->entries[k].row == entries[k].row &&
                    heard->entries[k].digits == entries[k].digits);
    assert_true(slopes_value(heard, 3, heard->entries[3]) == 7.0 / 16);
    assert_false(message_fits(&message, 3, 0, 0));
    message_free(&message);
    buffer_free(&bytes);
    /* A run beyond the last row, and a size beyond the bytes. */
    assert_rejects(BYTES("\x97\x19\x01\x00\x00\x90\x90\xc4\x06\x01\x00\x01\x01\x02\x00"),
                   "bad field \"slopes\"");
    assert_rejects(BYTES("\x97\x19\x01\x00\x00\x90\x90\xc4\x04\xff\xff\xff\x7f"),
                   "bad field \"slopes\"");
}

TEST(a_cut_message_is_rejected_at_every_length)
{
    Buffer bytes = encode((Message){MESSAGE_REPORT, 300, 0, .report.cost = 0.1,
                                    .report.ending = ENDING_ELASTIC,
                                    .report.use = vector_of(2, (Entry[]){{1, 2.5}, {700, 1e-3}})});
    for (size_t size = 0; size < bytes.size; size++)
        assert_rejects(bytes.data, size, "cut short");
    buffer_puts(&bytes, "\x01");
    assert_rejects(bytes.data, bytes.size, "after its end");
    buffer_free(&bytes);
}

TEST(mistyped_and_out_of_range_fields_are_rejected)
{
    assert_rejects(BYTES("\x07"), "not an array");
    assert_rejects(BYTES("\x93\x63\x00\x01"), "unknown type");
    assert_rejects(BYTES("\x93\x04\x01\x02"), "wrong sender");
    assert_rejects(BYTES("\x93\x04\x00\xce\xff\xff\xff\xff"), "wrong sender");
    assert_rejects(BYTES("\x94\x04\x00\x01\xa1x"), "bad field \"prices\"");
    assert_rejects(BYTES("\x94\x04\x00\x01\x82\x05\x01\x02\x01"), "bad field \"prices\"");
    assert_rejects(BYTES("\x94\x04\x00\x01\x81\xff\x01"), "bad field \"prices\"");
    assert_rejects(BYTES("\x95\x04\x00\x01\x90\x02"), "bad field \"costless\"");
    assert_rejects(BYTES("\x97\x04\x00\x01\x90\x01\x90\xce\x7f\xff\xff\xff"), "bad field \"rays\"");
    assert_rejects(BYTES("\x98\x04\x00\x01\x90\x01\x90\x01\x01"), "too many fields");
    assert_rejects(BYTES("\x94\x05\x01\x00\x91\x91\x01"), "bad field \"proposals\"");
    assert_rejects(BYTES("\x95\x01\x01\x00\x01\x91\xa2\xff\xfe"), "bad field \"resources\"");
}

TEST(numbers_that_are_not_finite_are_rejected)
{
    assert_rejects(BYTES("\x94\x0f\x01\x00\xcb\x7f\xf8\x00\x00\x00\x00\x00\x00"),
                   "bad field \"cost\"");
    assert_rejects(BYTES("\x94\x04\x00\x01\x91\xca\x7f\x80\x00\x00"), "bad field \"prices\"");
}

TEST(other_protocol_versions_are_rejected)
{
    assert_rejects(BYTES("\x94\x00\x00\x01\x06"), "version 6");
    assert_rejects(BYTES("\x93\x01\x01\x00"), "version 0");
}

static long peak_kilobytes(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
}

TEST(declared_sizes_cost_no_memory)
{
    long before = peak_kilobytes();
    assert_rejects(BYTES("\xdd\x01\x55\x55\x55"), "cut short");
    assert_rejects(BYTES("\x94\x04\x00\x01\xdf\xff\xff\xff\xff"), "cut short");
    assert_rejects(BYTES("\x95\x00\x00\x01\x01\xdb\x7f\xff\xff\xff"), "cut short");
    assert_rejects("\x93", (size_t)3 << 30, "larger than the limit");
    char nested[4000];
    memset(nested, 0x91, sizeof nested);
    assert_rejects(nested, sizeof nested, "not MessagePack");
    assert_true(peak_kilobytes() - before < 20000);
}

static bool parses(const char *bytes, size_t size, Error *error)
{
    Transcript transcript = {0};
    buffer_add(&transcript.bytes, bytes, size);
    bool ok = transcript_parse("t", &transcript, error);
    transcript_free(&transcript);
    return ok;
}

TEST(a_transcript_is_read_whole_or_not_at_all)
{
    Buffer message = encode((Message){MESSAGE_STOP, 0, 1}), records = {0}, file = {0};
    transcript_record(&records, false, &message);
    transcript_format(&(TranscriptHeader){"mill", 1, 2}, &records, 1, &file);
    Error error = {0};
    assert_true(parses(file.data, file.size, &error));
    for (size_t size = 0; size < file.size; size++)
        assert_false(parses(file.data, size, &(Error){0}));
    strstr(file.data, "version")[strlen("version")] = 9;
    assert_false(parses(file.data, file.size, &error));
    assert_non_null(strstr(error.text, "version 9"));
    buffer_free(&message);
    buffer_free(&records);
    buffer_free(&file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(declared_sizes_cost_no_memory),
        cmocka_unit_test(each_vector_and_number_takes_its_shortest_form),
        cmocka_unit_test(every_finite_double_comes_back_exactly),
        cmocka_unit_test(vectors_of_every_shape_and_numbered_names_come_back_exactly),
        cmocka_unit_test(slopes_come_back_exactly_and_unsound_ones_are_rejected),
        cmocka_unit_test(a_cut_message_is_rejected_at_every_length),
        cmocka_unit_test(mistyped_and_out_of_range_fields_are_rejected),
        cmocka_unit_test(numbers_that_are_not_finite_are_rejected),
        cmocka_unit_test(other_protocol_versions_are_rejected),
        cmocka_unit_test(a_transcript_is_read_whole_or_not_at_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
