"""Circuits beside ngspice, in ns a frame; then the cost of a stage, and a cold load in ms."""

import re

from load import cold
from measure import HERE, RATE, Row, cpu_seconds, engine_cost, write

# A transistor that clips, as in a Big Muff, but with a gain near 1 so that the last of many has the
# same work as the first.
STAGE = """
.subckt stage from collector rail
Cin   from    coupled   100n
Rin   coupled base      330k
Rbase base    0         100k
Rback base    collector 470k
Cback base    collector 470p
Cclip base    clip      1u
D1    clip    collector signal
D2    collector clip    signal
Rload rail    collector 10k
Rfoot emitter 0         150
Q     collector base emitter silicon
.ends
.model silicon NPN(IS=6f BF=400 BR=1.3 VAF=60)
.model signal D(IS=2.52n N=1.752)
"""
NODES_A_STAGE = 5


def chain(stages: int) -> str:
    """Each stage loads the one before, so all are one zero-delay group."""
    nodes = [f"n{k}" for k in range(stages)] + ["out"]
    lines = [f"X{k} {nodes[k]} {nodes[k + 1]} rail stage" for k in range(stages)]
    return "\n".join(["A chain", "Vin n0 0 SIN(0 1 220)", "Vbat rail 0 9", *lines, STAGE])


def patch_of(netlist: str, folder):
    """The netlist as a node, driven by the sine that it gives ngspice."""
    volts, hz = re.search(r"(?m)^Vin .*SIN\(0 (\S+) (\S+)\)", netlist).groups()
    write(folder / "p.cir", netlist)
    return write(folder / "p.lua", f'return circuit({volts} * sine({hz}), "p.cir")')


def ngspice_cost(netlist: str, folder) -> float:
    """A second's run less a short one. It takes steps of a frame, or shorter as it sees fit."""
    def total(seconds):
        control = f".control\nsave v(out)\ntran {1 / RATE} {seconds} 0 {1 / RATE}\nquit\n.endc\n.end\n"
        return cpu_seconds("ngspice", "-n", "-b", write(folder / "deck.cir", netlist + control))

    return (total(1.1) - total(0.1)) / RATE * 1e9


def rows(instanter, folder):
    def cost(netlist):
        return engine_cost(instanter, patch_of(netlist, folder))

    for path in sorted(HERE.glob("workloads/circuits/*.cir")):
        netlist = path.read_text()
        target = float(re.match(r"\* (\d+)x ngspice", netlist)[1])
        yield Row(path.stem, cost(netlist), "ngspice", ngspice_cost(netlist, folder), target)
    yield Row("one of 40 stages", cost(chain(40)) / 40, "of 4", cost(chain(4)) / 4, 1 / 2)
    large = patch_of(chain(100 // NODES_A_STAGE), folder)
    yield Row("a load of 100 nodes", cold(instanter, large, folder)[0], "limit", 2000, 1)
