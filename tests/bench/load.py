"""A whole `render` of a hundredth of a second, from an empty cache, in ms and MB."""

import os
import subprocess
import tempfile
import time

from measure import HERE, Row, write
from scale import RING, VOICES

LARGE = {  # each has about 10,000 nodes
    "a chain of filters": "local x = input() for i = 1, 10000 do x = svf(x, 5000 + i) end return x",
    "voices": VOICES % "ladder(saw(50 + i), 1000 + 500 * sine(i / 99), 0.75)" % 2000,
    "circuit ladders": VOICES % "ladder(noise(), 500 + i, 0.5, { model = 'circuit' })" % 5000,
    "pulses": VOICES % "pulse(50 + i)" % 10000,
    "one loop": RING % "rc(u, 5000 + i)" % 10000,
}


def cold(instanter, patch, folder):
    """Milliseconds and peak MB: the median of three runs."""
    def once():
        with tempfile.TemporaryDirectory() as cache:
            start = time.monotonic()
            child = subprocess.Popen([instanter, "render", patch, "--seconds", "0.01", "-o", folder / "p.wav"],
                                     env=os.environ | {"XDG_CACHE_HOME": cache},
                                     stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            _, status, usage = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(status)
            if child.returncode:
                raise subprocess.CalledProcessError(child.returncode, child.args)
            return 1000 * (time.monotonic() - start), usage.ru_maxrss / 1024

    return sorted(once() for _ in range(3))[1]


def rows(instanter, folder):
    for patch in sorted(HERE.glob("../../patches/*.lua")):
        yield Row(patch.stem, cold(instanter, patch, folder)[0], "limit", 500, 1)
    for name, text in LARGE.items():
        milliseconds, memory = cold(instanter, write(folder / "p.lua", text), folder)
        yield Row(f"10,000 nodes: {name}", milliseconds, "limit", 2000, 1)
        yield Row("the same, MB", memory, "limit", 200, 1)
