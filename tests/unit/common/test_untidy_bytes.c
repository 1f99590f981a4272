/* Every fixture, the fuzzer's findings among them, goes to every reader, whole and cut short. */
#include "tests/support/testing.h"

#include "common/base/files.h"
#include "common/base/memory.h"
#include "tests/support/feed.h"

static int feed_all(const char *path)
{
    Names entries = folder_list(path);
    int files = path_is_file(path);
    for (int i = 0; i < entries.count; i++) {
        char *inner = path_join(path, names_get(&entries, i));
        files += feed_all(inner);
        free(inner);
    }
    Buffer bytes = {0};
    if (path_is_file(path) && file_read(path, &bytes, &(Error){0}))
        for (size_t cut = 0; cut <= bytes.size; cut += 1 + bytes.size / 50)
            for (const char *const *target = feed_targets; *target; target++)
                feed(*target, bytes.data, bytes.size - cut);
    buffer_free(&bytes);
    names_free(&entries);
    return files;
}

TEST(each_reader_accepts_or_explains)
{
    assert_true(feed_all("fixtures") > 50);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_reader_accepts_or_explains)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
