#include "cli/arguments.h"
#include "cli/commands/commands.h"
#include "cli/console.h"
#include "proto/transport_mpi.h"

#include <malloc.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

static Status dispatch(const Options *options, Buffer *output, Error *error)
{
    static CommandFunction *const functions[COMMAND_COUNT] = {
        command_run,     command_compare,  command_simulate, command_check,
        command_split,   command_generate, command_audit,    command_report,
        command_predict, command_host,     command_join};
    bool parallel = options->command == COMMAND_RUN || options->command == COMMAND_COMPARE ||
                    options->command == COMMAND_SIMULATE;
    if (!parallel && mpi_launched_rank() != 0)
        return STATUS_OK;
    return functions[options->command](options, output, error);
}

/* GLPK allocates and frees at each solve. Memory that is kept need not be faulted in again, and
 * large pages need far fewer faults. The heap's first stretch is marked for them, and costs nothing
 * until it is used. */
static void tune_heap(void)
{
    enum { STRETCH = 256 << 20, PAGE = 4096 };
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 2 * STRETCH);
    mallopt(M_TOP_PAD, STRETCH);
    char *before = sbrk(0);
    void *volatile block = malloc(1 << 20);
    char *after = sbrk(0);
    free(block);
    if (after > before && (uintptr_t)before % PAGE == 0)
        madvise(before, (size_t)(after - before), MADV_HUGEPAGE);
    mallopt(M_TOP_PAD, 1 << 20);
}

/* UCX, which Open MPI 5 loads, catches SIGHUP before main and so undoes nohup. The functions of
 * .preinit_array run earlier still. */
static struct sigaction inherited_hang_up;

static void note_hang_up(void)
{
    sigaction(SIGHUP, NULL, &inherited_hang_up);
}

__attribute__((used, section(".preinit_array"))) static void (*const at_load)(void) = note_hang_up;

int main(int argc, char **argv)
{
    sigaction(SIGHUP, &inherited_hang_up, NULL);
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size is then an error like a full disk */
    tune_heap();
    Options options;
    Buffer output = {0};
    Error error = {0};
    Status status = STATUS_OK;
    if (arguments_parse(argc, argv, &options, &output, &error) && output.size == 0)
        status = dispatch(&options, &output, &error);
    free((void *)options.subjects);
    if (mpi_launched_rank() != 0) { /* what is left to say, rank 0 says too */
        buffer_free(&output);
        return error.status == STATUS_OK || status == STATUS_INPUT ? (int)status : 0;
    }
    console_warnings(&error);
    console_write(&output, &error);
    buffer_free(&output);
    if (error.status != STATUS_OK)
        console_error(&error);
    return (int)(error.status != STATUS_OK ? error.status : status);
}
