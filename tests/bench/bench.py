"""The figures of docs/performance.md: bench.py BUILD_FOLDER [SECTION ...]

A section is a module of this folder that has `rows`, or `reload`. Exits with 1 if a figure misses
its target.
"""

import importlib
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import HERE


def meets_targets(module, build):
    print(module.__doc__.splitlines()[0])
    met = True
    with tempfile.TemporaryDirectory() as folder:
        for name, ours, peer_name, peer, target in module.rows(build / "instanter", Path(folder)):
            passes = peer / ours >= target
            met &= passes
            print(f"{name:36}{ours:10.1f}   {peer_name:10}{peer:10.1f}{peer / ours:8.2f}x"
                  f"   target {target:.3g}x{'' if passes else '   MISSED'}")
    return met


def main(build, names):
    sys.stdout.reconfigure(line_buffering=True)
    modules = {path.stem: importlib.import_module(path.stem) for path in sorted(HERE.glob("*.py"))}
    sections = [name for name, module in modules.items() if hasattr(module, "rows")] + ["reload"]
    if set(names) - set(sections):
        sys.exit(f"the sections are {', '.join(sections)}")
    met = True
    for name in names or sections:
        if name == "reload":
            met &= subprocess.run([build / "tests/live/bench_reload"], check=False).returncode == 0
        else:
            met &= meets_targets(modules[name], build)
        print()
    return not met


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), sys.argv[2:]))
