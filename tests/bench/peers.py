"""Filters and whole patches beside Faust and Csound, in ns a frame."""

import re

from measure import HERE, Row, csound_cost, engine_cost, faust_cost


def workloads():
    """A workload's first line gives its target, its peer, and the peer's version of it."""
    for patch in sorted(HERE.glob("workloads/*/*.lua")):
        target, peer, source = re.match(r"-- ([\d.]+)x (\w+): (.*)", patch.read_text()).groups()
        yield patch, float(target), peer, source


def has_avx512():
    with open("/proc/cpuinfo") as processor:
        return "avx512f" in processor.read()


def rows(instanter, folder):
    """The targets are for AVX-512. With AVX2, on both sides, we must not be slower."""
    for patch, target, peer, source in workloads():
        theirs = {"faust": faust_cost, "csound": csound_cost}[peer](source, folder)
        if has_avx512():
            yield Row(patch.stem, engine_cost(instanter, patch), peer, theirs, target)
            if peer == "faust":
                theirs = faust_cost(source, folder, "-march=native -mno-avx512f")
        yield Row(f"{patch.stem}, AVX2", engine_cost(instanter, patch, INSTANTER_LANES="4"), peer, theirs, 1)
