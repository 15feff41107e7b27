#include "cli/offline/progress.h"

#include <uv.h>

#include "cli/screen.h"

enum { INTERVAL = 200000000, BAR = 20 };

Progress progress_start(void) {
  const bool shown = screen_of(stderr).redraws;
  if (shown) setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
  const uint64_t now = uv_hrtime();
  return (Progress){.shown = shown, .start = now, .due = now + INTERVAL};
}

double progress_elapsed(const Progress *progress) {
  return (double)(uv_hrtime() - progress->start) * 1e-9;
}

void progress_show(Progress *progress, double done, double total) {
  if (!progress->shown || uv_hrtime() < progress->due) return;
  progress->due = uv_hrtime() + INTERVAL;
  if (total > 0 && done <= total) {
    const double share = done / total;
    fprintf(stderr, "[%-*.*s] %3.0f%%  %.0f s left", BAR, (int)(share * BAR),
            "====================", 100 * share, progress_elapsed(progress) * (1 / share - 1));
  } else {
    fprintf(stderr, "%.1f s rendered", done);
  }
  fflush(stderr);
  // This waits in the stream's buffer, and wipes the line just ahead of whatever comes next.
  fputs(ERASE_LINE, stderr);
}
