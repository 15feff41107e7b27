"""A standalone plugin beside faust2lv2's, both by lv2bench."""

import os

from measure import Row, output, write

FRAMES, BLOCK, RUNS = 4_800_000, 128, 5

# lv2bench gives silence as input, so each plugin adds noise to it.
CUTOFF = 'param("cutoff", 1000, { min = 20, max = 18000 })', 'hslider("cutoff", 1000, 20, 18000, 1)'
WORKLOADS = {
    "svf": ("return svf(input() + noise(), %s, 5)", "+(no.noise) : fi.svf.lp(%s, 5)"),
    "swept ladder": (
        "return ladder(input() + noise(), %s + 500 * sine(3), 0.75)",
        "+(no.noise) : ve.moogLadder((%s + 500 * os.osc(3)) / 24000, 0.707 + 0.75 * (25 - 0.707))"),
    "echo": (
        "return feedback(function(y) return input() + noise() + 0.5 * rc(delay(y, 0.25), %s) end)",
        "+(no.noise) : + ~ (@(11999) : fi.lowpass(1, %s) * 0.5)"),
    "reverb": (
        "return reverb(svf(input() + noise(), %s), 2)",
        "+(no.noise) : fi.svf.lp(%s, 0.707) <: re.zita_rev1_stereo(60, 200, 6000, 3, 2, 96000)"),
}


def cost(uri, folder):
    """The least of a few runs."""
    hosts = os.environ | {"LV2_PATH": f"{folder}:/usr/lib/lv2"}
    command = "lv2bench", "-b", str(BLOCK), "-n", str(FRAMES), uri
    return min(float(output(*command, env=hosts).split()[0]) for _ in range(RUNS)) / FRAMES * 1e9


def rows(instanter, folder):
    for name, (patch, source) in WORKLOADS.items():
        write(folder / "ours.lua", patch % CUTOFF[0])
        write(folder / "theirs.dsp", f'import("stdfaust.lib"); process = {source % CUTOFF[1]};')
        output(instanter, "plugin", "ours.lua", "-o", "ours.lv2", cwd=folder)
        output("faust2lv2", "-uri-prefix", "urn:faust", "theirs.dsp", cwd=folder)
        ours, theirs = cost("urn:instanter:ours", folder), cost("urn:faust/theirs", folder)
        yield Row(name, ours, "faust2lv2", theirs, 1)
