#include "tests/support/feed.h"

#include "common/base/memory.h"
#include "common/input/blocks/split.h"
#include "common/input/firm/firm.h"
#include "common/input/formats/read.h"
#include "common/input/formats/text.h"
#include "common/input/formats/unpack.h"
#include "common/input/formats/write.h"
#include "common/model/schedule.h"
#include "proto/wire/codec.h"
#include "report/audit/audit.h"

#include <limits.h>
#include <stdio.h>

const char *const feed_targets[] = {"message", "transcript", "lp",     "mps", "blocks", "guide",
                                    "firm",    "periods",    "packed", "any", NULL};

static void require(bool holds, const char *what, const char *detail)
{
    if (holds)
        return;
    fprintf(stderr, "%s: %s\n", what, detail);
    abort();
}

static bool feed_message(const Buffer *bytes, Error *error)
{
    Message message, again;
    if (!message_decode(bytes->data, bytes->size, &message, error))
        return false;
    Buffer encoded = {0};
    message_encode(&message, &encoded);
    require(message_decode(encoded.data, encoded.size, &again, error), "a message does not survive",
            error->text);
    message_free(&message);
    message_free(&again);
    buffer_free(&encoded);
    return true;
}

static bool feed_transcript(const Buffer *bytes, Error *error)
{
    Archive archive = {0};
    bool ok = archive_add(&archive, bytes->data, bytes->size, error);
    if (ok) {
        json_t *audit = audit_json(&archive, (AuditScope){-1, INT_MAX, 20});
        Buffer text = {0};
        audit_print(audit, &text);
        buffer_free(&text);
        json_decref(audit);
    }
    archive_free(&archive);
    return ok;
}

static void cut_up(const Model *model, const Blocks *blocks)
{
    Split *split = split_create(model, blocks);
    Firm firm = split_firm(split);
    for (int b = 0; b < blocks->names.count; b++) {
        Part part = split_part(split, b);
        model_free(&part.model);
    }
    firm_free(&firm);
    split_free(split);
}

static void rewrite(const Model *model)
{
    Buffer text = {0};
    Model copy = {0};
    Error error = {0};
    model_write_lp(model, &text);
    require(model_parse("written", text.data, &copy, &error), "a written model is refused",
            error.text);
    require(copy.program.entry_count == model->program.entry_count, "a written model differs",
            text.data);
    model_free(&copy);
    buffer_free(&text);
}

static bool feed_model(const char *target, const char *text, Error *error)
{
    static const char plain[] = "Maximize\n 3 x + 2 y + 5 z + w\nSubject To\n mill: x + y <= 4\n"
                                " shop: z + w <= 3\n steel: x + 2 z <= 5\nEnd\n";
    Model model = {0};
    Blocks blocks = {0};
    bool ok = false;
    if (strcmp(target, "blocks") == 0) {
        ok = model_parse("model", plain, &model, error) &&
             blocks_parse("input", text, &model, &blocks, error);
    } else if (strcmp(target, "periods") == 0) {
        Schedule schedule = {0};
        ok = model_parse("model", plain, &model, error) &&
             schedule_parse("input", text, &model, 2, &schedule, error);
        Program changed =
            schedule_program(&schedule, &model.program, 2, 1, schedule_last_period(&schedule));
        program_free(&changed);
        schedule_free(&schedule);
        if (ok)
            blocks_detect(&model, 2, &blocks);
    } else if (strcmp(target, "any") == 0) {
        if ((ok = model_parse("input", text, &model, error)))
            blocks_detect(&model, 2, &blocks);
    } else if (strcmp(target, "guide") ==
               0) { /* it names other files, which are kept out of its reach */
        ok = strchr(text, '/') ? fail(error, STATUS_INPUT, "left out")
                               : guide_parse("/nonexistent/input", text, &model, &blocks, error);
    } else {
        ok = (strcmp(target, "lp") == 0 ? model_parse_lp : model_parse_mps)("input", text, &model,
                                                                            error);
        if (ok)
            blocks_detect(&model, 2, &blocks);
    }
    if (ok)
        cut_up(&model, &blocks);
    if (ok && model_fits_lp(&model))
        rewrite(&model);
    blocks_free(&blocks);
    model_free(&model);
    return ok;
}

static bool feed_firm(const char *text, Error *error)
{
    Firm firm = {0}, again = {0};
    Buffer written = {0};
    bool ok = firm_parse("input", text, &firm, error);
    if (ok) {
        firm_format(&firm, &written);
        require(firm_parse("written", written.data, &again, error), "a written firm is refused",
                error->text);
    }
    buffer_free(&written);
    firm_free(&firm);
    firm_free(&again);
    return ok;
}

void feed(const char *target, const char *bytes, size_t size)
{
    Buffer input = {0};
    Error error = {0};
    buffer_add(&input, bytes, size);
    bool ok = false;
    if (strcmp(target, "message") == 0)
        ok = feed_message(&input, &error);
    else if (strcmp(target, "transcript") == 0)
        ok = feed_transcript(&input, &error);
    else if (strcmp(target, "packed") == 0)
        ok = unpack_bytes("input", &input, &error);
    else if (text_decode("input", &input, &error))
        ok = strcmp(target, "firm") == 0 ? feed_firm(input.data, &error)
                                         : feed_model(target, input.data, &error);
    require(ok == (error.status == STATUS_OK), "the outcome and the message disagree", error.text);
    buffer_free(&input);
}
