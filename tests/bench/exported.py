"""Exported C, built with -O2 -march=native, beside the engine, in ns a frame."""

import shutil

from measure import HERE, Row, engine_cost, output
from peers import workloads

MOST_COST = 1.5


def rows(instanter, folder):
    for patch, *_ in workloads():
        engine = engine_cost(instanter, patch)
        output(instanter, "export", patch, "-o", "x.c", cwd=folder)
        for compiler in filter(shutil.which, ("gcc", "clang")):
            timer = HERE / "export_timer.in"
            output(compiler, *"-O2 -march=native -I. x.c -o x -lm -x c".split(), timer, cwd=folder)
            yield Row(f"{patch.stem}, {compiler}", float(output(folder / "x")), "engine", engine, 1 / MOST_COST)
