#include "cli/patch/settings.h"

#include <math.h>
#include <string.h>

const Control *param_find(const Equations *equations, Hint *hint) {
  const Control *controls = equations->controls.items;
  for (uint32_t i = 0; i < equations->controls.count; i++)
    if (!controls[i].hidden && strcmp(controls[i].name, hint->word) == 0) return &controls[i];
  for (uint32_t i = 0; i < equations->controls.count; i++)
    if (!controls[i].hidden) hint_consider(hint, controls[i].name);
  return NULL;
}

static bool check_setting(const Setting *setting, const Equations *equations, Location where,
                          Report *report) {
  Hint hint = {.word = setting->name};
  const Control *param = param_find(equations, &hint);
  if (!param)
    report_error(report, where, "--set: no param called '%s' reaches the output%s", setting->name,
                 hint_text(&hint, ""));
  else if (setting->value < param->low || setting->value > param->high)
    report_note(report, where, "warning: --set %s=%g is clamped to the range %g to %g",
                setting->name, setting->value, param->low, param->high);
  return param != NULL;
}

bool settings_check(const Options *options, const Equations *equations, Report *report) {
  const Location where = {.file = options->operand};
  if (options->quantize && !equations->clocks.count)
    report_note(report, where, "warning: --quantize holds nothing back until there is a clock()");
  bool known = true;
  for (uint32_t i = 0; i < options->settings.count; i++)
    known = check_setting(&options->settings.items[i], equations, where, report) && known;
  return known;
}

static double settings_value(const Options *options, const Control *control) {
  for (uint32_t i = options->settings.count; i-- > 0;) {
    const Setting *setting = &options->settings.items[i];
    if (strcmp(setting->name, control->name) == 0)
      return fmin(fmax(setting->value, control->low), control->high);
  }
  return control->initial;
}

double *settings_values(Arena *arena, const Options *options, const Equations *equations) {
  double *values = NEW(arena, double, equations->controls.count);
  for (uint32_t i = 0; i < equations->controls.count; i++)
    values[i] = settings_value(options, &equations->controls.items[i]);
  return values;
}

void settings_apply(const Options *options, Instanter *engine) {
  for (uint32_t i = 0; i < options->settings.count; i++)
    instanter_set(engine, options->settings.items[i].name, options->settings.items[i].value, 0);
}
