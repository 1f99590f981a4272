#include "common/model/serial.h"

#include "common/base/memory.h"

void serial_take(const char **at, void *to, size_t size)
{
    memcpy(to, *at, size);
    *at += size;
}

void *serial_take_array(const char **at, int count, size_t size)
{
    void *array = memory_copy(*at, (size_t)count, size);
    *at += (size_t)count * size;
    return array;
}

void serial_put_buffer(Buffer *serialised, const Buffer *buffer)
{
    SERIAL_PUT(serialised, buffer->size);
    buffer_add(serialised, buffer->data, buffer->size);
}

Buffer serial_take_buffer(const char **at)
{
    size_t size = 0;
    Buffer buffer = {0};
    SERIAL_TAKE(at, size);
    buffer_add(&buffer, *at, size);
    *at += size;
    return buffer;
}

void serial_put_names(Buffer *serialised, const Names *names)
{
    SERIAL_PUT(serialised, names->count);
    for (int i = 0; i < names->count; i++)
        buffer_add(serialised, names_get(names, i), strlen(names_get(names, i)) + 1);
}

Names serial_take_names(const char **at)
{
    int count = 0;
    Names names = {0};
    for (SERIAL_TAKE(at, count); count > 0; count--) {
        Word name = word_of(*at);
        names_add(&names, name);
        *at += name.length + 1;
    }
    return names;
}

void serial_put_model(Buffer *serialised, const Model *model)
{
    const Program *program = &model->program;
    int head[] = {model->maximise, program->row_count, program->column_count, program->entry_count};
    SERIAL_PUT(serialised, head);
    SERIAL_PUT(serialised, model->constant);
    buffer_add(serialised, program->rows, (size_t)program->row_count * sizeof(Range));
    buffer_add(serialised, program->columns, (size_t)program->column_count * sizeof(Column));
    buffer_add(serialised, program->entries, (size_t)program->entry_count * sizeof(Entry));
    serial_put_names(serialised, &model->rows);
    serial_put_names(serialised, &model->columns);
}

Model serial_take_model(const char **at)
{
    int head[4];
    SERIAL_TAKE(at, head);
    Model model = {{head[1], head[2], head[3]}, head[0] != 0};
    SERIAL_TAKE(at, model.constant);
    model.program.rows = serial_take_array(at, head[1], sizeof(Range));
    model.program.columns = serial_take_array(at, head[2], sizeof(Column));
    model.program.entries = serial_take_array(at, head[3], sizeof(Entry));
    model.rows = serial_take_names(at);
    model.columns = serial_take_names(at);
    return model;
}

void serial_put_part(Buffer *serialised, const Part *part)
{
    SERIAL_PUT(serialised, part->private_rows);
    serial_put_model(serialised, &part->model);
}

Part serial_take_part(const char **at)
{
    Part part = {0};
    SERIAL_TAKE(at, part.private_rows);
    part.model = serial_take_model(at);
    return part;
}
