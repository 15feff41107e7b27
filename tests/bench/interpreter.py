"""Each example in the interpreter, beside native code, in ns a frame."""

from measure import HERE, Row, engine_cost

MOST_COST = 8


def rows(instanter, _folder):
    for patch in sorted(HERE.glob("../../patches/*.lua")):
        interpreted = engine_cost(instanter, patch, "--backend", "interpreter")
        yield Row(patch.stem, interpreted, "native", engine_cost(instanter, patch), 1 / MOST_COST)
