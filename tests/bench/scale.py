"""Costs that must not grow: with a patch's size, in a decay, or for a param at rest. In ns a frame."""

from measure import Row, engine_cost, write

VOICES = "local t = {} for i = 1, %%d do t[i] = %s end return mix(t) / #t"
RING = ("local y, f = wire(), 1000 + 500 * sine(3) local x = input() - 0.5 * y\n"
        "for i = 1, %%d do local u = x; x = %s end return y:from(x)")
SWEPT_VOICE = "ladder(input(), 1000 + 500 * sine(0.3 + 0.001 * i), 0.75)"
CIRCUIT_VOICE = "ladder(input(), 1000 + 0.1 * i, 0.75, { model = 'circuit' })"
CIRCUIT_STAGE = "feedback(function(z) return integrator(tanh(u) - tanh(z), 5000) end)"
SCALES = {
    "fixed voices": (VOICES % "ladder(input(), 500 + i, 0.75)", 10, 1000),
    "swept voices": (VOICES % SWEPT_VOICE, 10, 1000),
    "circuit voices": (VOICES % CIRCUIT_VOICE, 10, 1000),
    "fixed stages": (RING % "rc(u, 1000)", 4, 400),
    "swept stages": (RING % "rc(u, f)", 4, 400),
    "circuit stages": (RING % CIRCUIT_STAGE, 4, 400),
}
DECAY = ("local x = %s return svf(x, 900, 9):ladder(900 + 99 * sine(1), 0.5)"
         " + feedback(function(y) return x + 0.5 * rc(delay(y, 0.01), 900) end)")
LADDER = "return ladder(input(), %s, 0.75)"


def rows(instanter, folder):
    def cost(text, **options):
        return engine_cost(instanter, write(folder / "p.lua", text), **options)

    for name, (patch, few, many) in SCALES.items():
        yield Row(f"one of {many} {name}", cost(patch % many) / many, f"of {few}", cost(patch % few) / few, 1 / 2)
    yield Row("a minute of decay", cost(DECAY % "impulse()", seconds=60),
              "of noise", cost(DECAY % "input() + impulse()", seconds=60), 1 / 1.25)
    yield Row("a param at rest", cost(LADDER % "param('f', 1000)"), "number", cost(LADDER % "1000"), 1 / 1.5)
