"""The figures of docs/performance.md: bench.py BUILD_FOLDER [SECTION ...]

Exits with 1 if a figure misses its target.
"""

import os
import re
import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

HERE, RATE = Path(__file__).resolve().parent, 48000
BUILD = Path(sys.argv[1]).resolve()
LADDER = "ve.moogLadder((%s) / 24000, 0.707 + 0.75 * (25 - 0.707))"
MOOG = "moogladder(ain, %d, 0.75)"

# workload: (peer, the peer's version of it, times faster that Instanter must be)
WORKLOADS = {
    "svf": ("faust", "fi.svf.lp(1000, 5)", 2),
    "drawn_ladder": ("faust", LADDER % "1000", 3),
    "butterworth8": ("faust", "fi.lowpass(8, 1000)", 2),
    "swept_ladder": ("faust", LADDER % "1000 + 500 * os.osc(3)", 1.5),
    "bank64": ("faust", "_ <: par(i, 64, fi.svf.bp(100 + 97 * i, 30)) :> _", 2),
    "swept_voices16": (
        "faust", "_ <: par(i, 16, %s) :> _" % (LADDER % "1000 + 500 * os.osc(0.3 + 0.1 * i)"), 4),
    "circuit_ladder": ("csound", MOOG % 1000, 2),
    "circuit_voices16": ("csound", " + ".join(MOOG % (500 + 100 * i) for i in range(16)), 8),
}

VOICES = "local t = {} for i = 1, %%d do t[i] = %s end return mix(t) / #t"
RING = ("local y, f = wire(), 1000 + 500 * sine(3) local x = input() - 0.5 * y\n"
        "for i = 1, %%d do local u = x; x = %s end return y:from(x)")
SWEPT_VOICE = "ladder(input(), 1000 + 500 * sine(0.3 + 0.001 * i), 0.75)"
CIRCUIT_VOICE = "ladder(input(), 1000 + 0.1 * i, 0.75, { model = 'circuit' })"
CIRCUIT_STAGE = "feedback(function(z) return integrator(tanh(u) - tanh(z), 5000) end)"
SCALES = {
    "fixed voices": (VOICES % "ladder(input(), 500 + i, 0.75)", (10, 100, 1000)),
    "swept voices": (VOICES % SWEPT_VOICE, (10, 100, 1000)),
    "circuit voices": (VOICES % CIRCUIT_VOICE, (10, 100, 1000)),
    "fixed stages": (RING % "rc(u, 1000)", (4, 40, 400)),
    "swept stages": (RING % "rc(u, f)", (4, 40, 400)),
    "circuit stages": (RING % CIRCUIT_STAGE, (4, 40, 400)),
}
MOST_GROWTH = 2  # in the cost of one voice or stage, from the smallest size to the largest

LARGE = {  # each has about 10,000 nodes
    "a chain of filters": "local x = input() for i = 1, 10000 do x = svf(x, 5000 + i) end return x",
    "voices": VOICES % "ladder(saw(50 + i), 1000 + 500 * sine(i / 99), 0.75)" % 2000,
    "circuit ladders": VOICES % "ladder(noise(), 500 + i, 0.5, { model = 'circuit' })" % 5000,
    "pulses, the largest of the sources": VOICES % "pulse(50 + i)" % 10000,
    "one loop": RING % "rc(u, 5000 + i)" % 10000,
}

misses = []


def verdict(met):
    misses.append(not met)
    return "" if met else "  MISSED"


def output(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


def write(name, text):
    Path(name).write_text(text)
    return name


def instanter(patch, seconds=None, **environment):
    """Nanoseconds a frame: the best of five runs, by default of a tenth of a second each."""
    def once(length):
        command = BUILD / "instanter", "bench", patch, "--seconds", str(length)
        return float(output(*command, env=os.environ | environment).split()[0])

    seconds = seconds or 1e8 / RATE / once(0.1)
    return min(once(seconds) for _ in range(5))


def faust(source):
    write("p.dsp", f'import("stdfaust.lib"); process = {source};')
    costs = []
    for flags, sample in ("-single", "float"), ("-double", "double"), ("-single -vec", "float"):
        output("faust", *flags.split(), "-a", HERE / "faust_timer.arch", "p.dsp", "-o", "p.cpp")
        output(*f"g++ -O3 -march=native -ffast-math -DFAUSTFLOAT={sample} p.cpp -o p".split())
        costs.append(float(output("./p")))
    return min(costs)


def csound(source, seconds=20):
    def cpu_seconds(expression):
        write("p.orc", f"sr={RATE}\nksmps=128\n0dbfs=1\ninstr 1\nain rand 1\nout {expression}\nendin\n")
        write("p.sco", f"i1 0 {seconds}\n")
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        output(*"csound -n -d -m0 p.orc p.sco".split())
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before

    with_it, without = (min(cpu_seconds(each) for _ in range(3)) for each in (source, "ain"))
    return (with_it - without) / seconds / RATE * 1e9


def peers():
    print(f"{'ns a frame':25}{'peer':>8}{'ours':>8}{'ratio':>7}{'target':>7}{'4 lanes':>9}{'2 lanes':>9}")
    for name, (peer, source, target) in WORKLOADS.items():
        patch = HERE / "workloads" / f"{name}.lua"
        theirs, ours = {"faust": faust, "csound": csound}[peer](source), instanter(patch)
        narrow = "".join(f"{instanter(patch, INSTANTER_LANES=lanes):9.1f}" for lanes in "42")
        print(f"{name:18}{peer:7}{theirs:8.1f}{ours:8.1f}{theirs / ours:7.1f}{target:7}{narrow}"
              + verdict(theirs / ours >= target))


def scale():
    print("ns a frame for each voice or stage")
    for name, (patch, sizes) in SCALES.items():
        costs = [instanter(write("p.lua", patch % size)) / size for size in sizes]
        cells = "".join(f"{cost:8.2f} at {size:<4}" for cost, size in zip(costs, sizes))
        print(f"{name:16}{cells}" + verdict(costs[-1] <= MOST_GROWTH * costs[0]))


def decay():
    patch = ("local x = %s return svf(x, 900, 9):ladder(900 + 99 * sine(1), 0.5)"
             " + feedback(function(y) return x + 0.5 * rc(delay(y, 0.01), 900) end)")
    loud, quiet = (instanter(write("p.lua", patch % x), 60) for x in ("input() + impulse()", "impulse()"))
    print(f"a minute of noise {loud:.1f} ns a frame, of decay {quiet:.1f}" + verdict(quiet < 1.25 * loud))


def params():
    patches = "return ladder(input(), 1000, 0.75)", "return ladder(input(), param('f', 1000), 0.75)"
    fixed, resting = (instanter(write("p.lua", patch)) for patch in patches)
    print(f"a ladder with a number {fixed:.1f} ns a frame, with a param at rest {resting:.1f}"
          + verdict(resting < 1.5 * fixed))


def loads(*patches):
    """(milliseconds, kernels compiled, MB) for each patch in turn, from an empty cache."""
    with tempfile.TemporaryDirectory() as cache:
        text = output(BUILD / "tests/bench/bench_load", *patches, env=os.environ | {"XDG_CACHE_HOME": cache})
    return [tuple(map(float, line.split())) for line in text.splitlines()]


def load():
    print("from reading the file to ready to play, the median of three")
    cold, warm = {}, {}
    for example in sorted((HERE.parent.parent / "patches").glob("*.lua")):
        edited = re.sub(r"\b0\.\d+", lambda number: number[0] + "01", example.read_text())
        runs = [loads(example, write("edited.lua", edited)) for _ in range(3)]
        cold[example.stem], warm[example.stem] = (statistics.median(run[i][0] for run in runs) for i in (0, 1))
        if runs[0][1][1]:
            print(f"{example.stem}: editing its numbers ran the compiler" + verdict(False))
    for name, times, target in ("numbers edited", warm, 20), ("empty cache", cold, 300):
        slowest = max(times, key=times.get)
        print(f"examples, {name}: median {statistics.median(times.values()):.1f} ms, slowest "
              f"{times[slowest]:.1f} ms ({slowest}); target {target}" + verdict(times[slowest] <= target))
    for name, patch in LARGE.items():
        time, _, memory = sorted(loads(write("p.lua", patch))[0] for _ in range(3))[1]
        print(f"10,000 nodes as {name}: {time:.0f} ms, {memory:.0f} MB; targets 2000, 200"
              + verdict(time <= 2000 and memory <= 200))


def reload():
    print(output(BUILD / "tests/live/bench_reload"), end="")


def main():
    sections = {section.__name__: section for section in (peers, params, scale, decay, load, reload)}
    sys.stdout.reconfigure(line_buffering=True)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in sys.argv[2:] or sections:
            sections[name]()
            print()
    return any(misses)


sys.exit(main())
