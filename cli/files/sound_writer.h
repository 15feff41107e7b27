// Writes a sound file of the type that its extension names, through an OutputFile.
#pragma once

#include "cli/files/sound_format.h"

typedef struct SoundWriter SoundWriter;

// NULL after reporting an error. One thread at a time may use the writer.
SoundWriter *sound_writer_open(const char *path, const SoundSpec *spec, Report *report);

// `samples` are finite and interleaved. False after reporting an error.
bool sound_writer_write(SoundWriter *writer, const double *samples, size_t frames, Report *report);

// Each of these frees the writer. Finish reports any clipping, and gives false after reporting an
// error. Discard takes NULL, and keeps the old file unless a recording has already replaced it.
bool sound_writer_finish(SoundWriter *writer, Report *report);
void sound_writer_discard(SoundWriter *writer);
