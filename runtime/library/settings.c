#include "common/base/memory.h"
#include "runtime/library/handles.h"

hierplan_settings *hierplan_settings_create(void)
{
    hierplan_settings *settings = calloc(1, sizeof *settings);
    if (settings)
        settings->options = options_create(COMMAND_LIBRARY);
    return settings;
}

void hierplan_settings_free(hierplan_settings *settings)
{
    if (!settings)
        return;
    for (int i = 0; i < settings->text_count; i++)
        free(settings->texts[i]);
    for (int r = 0; r < settings->options.rule_count; r++)
        free((void *)settings->rules[r]);
    free((void *)settings->rules);
    free((void *)settings->texts);
    free(settings);
}

typedef struct {
    hierplan_settings *settings;
    const char *name, *value;
} Setting;

static void set(void *context)
{
    const Setting *setting = context;
    hierplan_settings *settings = setting->settings;
    char *name = string_format("--%s", setting->name ? setting->name : "");
    const Option *option = option_find(COMMAND_LIBRARY, name, &settings->error);
    free(name);
    char *text = string_copy(setting->value ? setting->value : "");
    APPEND(settings->texts, settings->text_count, text);
    if (option)
        option_set(option, option->kind == KIND_FLAG && !*text ? NULL : text, &settings->options,
                   &settings->error);
}

hierplan_status hierplan_set(hierplan_settings *settings, const char *name, const char *value)
{
    if (!settings)
        return HIERPLAN_REFUSED;
    shielded(set, &(Setting){settings, name, value}, &settings->error);
    return (hierplan_status)settings->error.status;
}

const char *hierplan_settings_error(const hierplan_settings *settings)
{
    return settings ? settings->error.text : "the settings are NULL";
}

hierplan_status hierplan_set_progress(hierplan_settings *settings, hierplan_progress *progress,
                                      void *context)
{
    if (!settings)
        return HIERPLAN_REFUSED;
    settings->progress = progress;
    settings->context = context;
    return (hierplan_status)settings->error.status;
}

void hierplan_stop(hierplan_settings *settings)
{
    if (settings)
        settings->is_stopped = true;
}

hierplan_status hierplan_set_owners(hierplan_settings *settings, hierplan_owner_of *owner_of,
                                    void *context)
{
    if (!settings)
        return HIERPLAN_REFUSED;
    settings->options.input.owner_of = owner_of;
    settings->options.input.owner_context = context;
    return (hierplan_status)settings->error.status;
}

hierplan_status hierplan_set_listener(hierplan_settings *settings, hierplan_listener *listener,
                                      void *context)
{
    if (!settings)
        return HIERPLAN_REFUSED;
    settings->listener = listener;
    settings->listener_context = context;
    return (hierplan_status)settings->error.status;
}
