"""What the benchmark's sections share. Every cost is in nanoseconds of processor time a frame."""

import os
import resource
import subprocess
from pathlib import Path
from typing import NamedTuple

HERE, RATE = Path(__file__).resolve().parent, 48000


class Row(NamedTuple):
    """A figure of ours beside another's. It passes if peer / ours is at least the target."""

    name: str
    ours: float
    peer_name: str
    peer: float
    target: float


def output(*command, **options) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


def write(path: Path, text: str) -> Path:
    path.write_text(text)
    return path


def cpu_seconds(*command, **options) -> float:
    """The least of three runs."""
    def once():
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        output(*command, **options)
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before

    return min(once() for _ in range(3))


def engine_cost(instanter: Path, patch: Path, *options, seconds=None, **environment) -> float:
    """The least of 15 runs, as for Faust; by default of 20 ms of processor time each."""
    def once(length):
        command = instanter, "bench", patch, "--seconds", str(length), *options
        return float(output(*command, env=os.environ | environment).split()[0])

    seconds = seconds or 2e7 / RATE / once(0.1)
    return min(once(seconds) for _ in range(15))


def faust_cost(source: str, folder: Path, target="-march=native") -> float:
    """Faust's best of float, double and -vec, for the text that follows `process =`."""
    write(folder / "p.dsp", f'import("stdfaust.lib"); process = {source};')
    costs = []
    for flags, sample in ("-single", "float"), ("-double", "double"), ("-single -vec", "float"):
        output("faust", *flags.split(), "-a", HERE / "faust_timer.arch", "p.dsp", "-o", "p.cpp", cwd=folder)
        output(*f"g++ -O3 {target} -ffast-math -DFAUSTFLOAT={sample} p.cpp -o p".split(), cwd=folder)
        costs.append(float(output(folder / "p")))
    return min(costs)


def csound_cost(lines: str, folder: Path, seconds=20) -> float:
    """Of lines that make `ao` of the noise `ain`, less the cost of an orchestra without them."""
    def total(body):
        write(folder / "p.orc", f"sr={RATE}\nksmps=128\n0dbfs=1\ninstr 1\nain rand 1\n{body}\nout ao\nendin\n")
        write(folder / "p.sco", f"i1 0 {seconds}\n")
        return cpu_seconds(*"csound -n -d -m0 p.orc p.sco".split(), cwd=folder)

    return (total(lines) - total("ao = ain")) / seconds / RATE * 1e9
