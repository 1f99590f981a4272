/* Sequences of messages from parties who cannot be trusted. Nothing may crash, leak or hang.
 *
 *     test_sequences [FIRMS [FIRST SEED]]
 */
#include "tests/support/testing.h"

#include "common/base/memory.h"
#include "proto/wire/codec.h"
#include "tests/support/hostile.h"

static int firms = STRIDE > 1 ? 12 : 40, first_seed = 1;
static bool is_loud;

static const Settings sealed = {METHOD_HIERARCHICAL, .remainders = REMAINDERS_MASKED,
                                .sealed = true};
static const Settings variants[] = {
    {METHOD_HIERARCHICAL},
    {METHOD_HIERARCHICAL, .remainders = REMAINDERS_MASKED, .sealed = true},
    {METHOD_HIERARCHICAL, TIES_GOALS, .route = ROUTE_TREE, .remainders = REMAINDERS_MASKED,
     .sealed = true},
    {METHOD_GOALS, .sealed = true},
    {METHOD_DANTZIG_WOLFE, .max_rounds = 4, .sealed = true},
    {METHOD_HIERARCHICAL, .route = ROUTE_DIRECT, .discovery = DISCOVERY_NEWTON},
    {METHOD_HIERARCHICAL, .discovery = DISCOVERY_QUOTAS},
    {METHOD_DANTZIG_WOLFE, .discovery = DISCOVERY_BALAS},
    {METHOD_HIERARCHICAL, .central = CENTRAL_INFORMED},
};

/* Returns how many of the plays ended with an error. */
static int attack(Sample *sample, Settings settings, const Transcript *victim, Random *random)
{
    enum { PLAYS = 25 };
    int failures = 0;
    for (int play = 0; play < PLAYS; play++) {
        Script script = script_of(victim);
        for (int changes = random_int(random, 1, 3); changes > 0; changes--)
            script_spoil(&script, victim, random);
        Reaction reaction = hostile_play(sample, settings, victim->header.number, &script);
        failures += reaction.status == STATUS_INTERNAL;
        assert_true(reaction.status != STATUS_INTERNAL || reaction.reason[0] ||
                    victim->header.number != CENTRAL);
        assert_null(strstr(reaction.reason, "time limit passed while rank"));
        for (int type = 0; settings.sealed && type < MESSAGE_TYPE_COUNT; type++)
            assert_true(reaction.sent[type] == 0 || message_schemas[type].seal == SEAL_ALLOWS ||
                        message_schemas[type].seal == SEAL_ASKS_ALL);
        script_free(&script);
    }
    return failures;
}

TEST(spoilt_sequences_end_in_order)
{
    int failures[2] = {0, 0};
    for (int seed = first_seed; seed < first_seed + firms; seed++) {
        Sample sample = sample_draw(seed, 4, 5);
        Random random = {(uint64_t)seed};
        for (int v = 0; v < LENGTH(variants); v++) {
            if (is_loud)
                print_error("seed %d, variant %d\n", seed, v);
            Archive archive = hostile_record(&sample, variants[v]);
            for (int side = 0; side < 2 && archive.count > 1; side++) {
                int party = side == 0 ? CENTRAL : random_int(&random, 1, archive.count - 1);
                failures[side] += attack(&sample, variants[v], &archive.items[party], &random);
            }
            archive_free(&archive);
        }
        sample_free(&sample);
    }
    assert_true(failures[0] > 20 * firms && failures[1] > 20 * firms);
}

enum { SOLVABLE_SEED = 367 };

TEST(an_unspoilt_sequence_ends_as_the_run_did)
{
    Sample sample = sample_draw(SOLVABLE_SEED, 6, 5);
    Archive archive = hostile_record(&sample, sealed);
    for (int party = 0; party < archive.count; party++) {
        Script script = script_of(&archive.items[party]);
        assert_int_equal(hostile_play(&sample, sealed, party, &script).status, STATUS_OK);
        script_free(&script);
    }
    archive_free(&archive);
    sample_free(&sample);
}

/* Flips one bit of each term in turn, and then leaves each out. */
TEST(a_garbled_or_missing_term_is_an_error_and_no_verdict)
{
    Sample sample = sample_draw(SOLVABLE_SEED, 6, 5);
    Archive archive = hostile_record(&sample, sealed);
    Random random = {1};
    int terms = 0;
    for (int k = 0, count = 1; k < count; k++) {
        Script script = script_of(archive.items);
        count = script.count;
        Buffer *bytes = &script.messages[k];
        MessageType type = message_peek_type(bytes->data, bytes->size);
        if (type == MESSAGE_TERM || type == MESSAGE_REPORT_TERM) {
            terms++;
            int place = random_int(&random, 10, (int)bytes->size - 1);
            unsigned char *byte = (unsigned char *)bytes->data + place;
            *byte = (unsigned char)(*byte ^ (1U << random_int(&random, 0, 6)));
            Reaction garbled = hostile_play(&sample, sealed, CENTRAL, &script);
            assert_true(garbled.status == STATUS_INTERNAL && garbled.reason[0]);
            buffer_free(bytes);
            memmove(bytes, bytes + 1, (size_t)(--script.count - k) * sizeof *bytes);
            script.heard = 0;
            assert_int_equal(hostile_play(&sample, sealed, CENTRAL, &script).status,
                             STATUS_INTERNAL);
        }
        script_free(&script);
    }
    assert_true(terms >= 2 * (archive.count - 1));
    archive_free(&archive);
    sample_free(&sample);
}

/* After the invitation and the pairing. */
static Reaction ask_sealed_division(Sample *sample, const Archive *archive, Message question)
{
    Script script = script_of(&archive->items[1]);
    while (script.count > 2)
        buffer_free(&script.messages[--script.count]);
    question.to = 1;
    APPEND(script.messages, script.count, (Buffer){0});
    message_encode(&question, &script.messages[2]);
    Reaction reaction = hostile_play(sample, sealed, 1, &script);
    script_free(&script);
    return reaction;
}

TEST(a_sealed_division_refuses_every_request_for_an_open_figure)
{
    static const MessageType open[] = {MESSAGE_SURVEY, MESSAGE_MOVE,   MESSAGE_QUOTAS,
                                       MESSAGE_CROSS,  MESSAGE_LEVELS, MESSAGE_REPAIR,
                                       MESSAGE_TURN /* whose remainders have no masks */};
    Sample sample = sample_draw(SOLVABLE_SEED, 6, 5);
    Archive archive = hostile_record(&sample, sealed);
    for (int k = 0; k < LENGTH(open); k++) {
        Reaction reaction = ask_sealed_division(&sample, &archive, (Message){open[k]});
        assert_non_null(strstr(reaction.reason, "is sealed, and refuses"));
        assert_int_equal(reaction.sent[MESSAGE_GIVE_UP], 1);
    }
    assert_int_equal(
        ask_sealed_division(&sample, &archive, (Message){MESSAGE_PRICES}).sent[MESSAGE_TERM], 1);
    archive_free(&archive);

    archive = hostile_record(&sample, (Settings){METHOD_HIERARCHICAL});
    Script script = script_of(&archive.items[1]);
    Reaction reaction = hostile_play(&sample, sealed, 1, &script);
    assert_non_null(strstr(reaction.reason, "started under seal"));
    assert_int_equal(reaction.sent[MESSAGE_JOIN] + reaction.sent[MESSAGE_PROPOSALS] +
                         reaction.sent[MESSAGE_REPORT],
                     0);
    script_free(&script);
    archive_free(&archive);
    sample_free(&sample);
}

/* When GLPK's exact solver gives up on absurd numbers, it drops its own GMP numbers. */
/* NOLINTBEGIN(bugprone-reserved-identifier): LeakSanitizer's name */
__attribute__((visibility("default"))) const char *__lsan_default_suppressions(void);
const char *__lsan_default_suppressions(void)
{
    return "leak:libgmp.so";
}
/* NOLINTEND(bugprone-reserved-identifier) */

int main(int argc, char **argv)
{
    firms = argc > 1 ? (int)strtol(argv[1], NULL, 10) : firms;
    first_seed = argc > 2 ? (int)strtol(argv[2], NULL, 10) : first_seed;
    is_loud = argc > 1;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_unspoilt_sequence_ends_as_the_run_did),
        cmocka_unit_test(a_garbled_or_missing_term_is_an_error_and_no_verdict),
        cmocka_unit_test(a_sealed_division_refuses_every_request_for_an_open_figure),
        cmocka_unit_test(spoilt_sequences_end_in_order)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
