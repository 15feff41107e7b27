// An ALSA plugin for a device that another program holds.
#include <errno.h>

int _snd_pcm_busy_open(void **pcm, const char *name, void *root, void *config, int stream,
                       int mode);

int _snd_pcm_busy_open(void **pcm, const char *name, void *root, void *config, int stream,
                       int mode) {
  (void)pcm, (void)name, (void)root, (void)config, (void)stream, (void)mode;
  return -EBUSY;
}

char __snd_pcm_busy_open_dlsym_pcm_001;  // ALSA looks for this, as the version of the interface
