"""A convolution, a reverb and a wavetable synth beside Csound and Faust, in ns a frame."""

import ctypes
import math
import random
import struct
import time
import wave

from measure import RATE, Row, csound_cost, engine_cost, faust_cost, write

BLOCK, CYCLE, VOICES = 128, 2048, 8
OFFLINE = 2  # as in instanter.h: the load waits for native code

CONVOLVE = 'return convolve(input(), "room.wav")', f"""
iroom ftgenonce 0, 0, 0, -1, "room.wav", 0, 0, 1
ao ftconv ain, iroom, {BLOCK}"""

REVERB = ("return mix(reverb({ input(), -input() }, 2))",
          "_ <: _, *(-1) : re.zita_rev1_stereo(60, 200, 6000, 3, 2, 48000) :> _")

# Each voice fades between two band-limited cycles, each read through four points. Csound has a
# table an octave, and jumps between them. We fade between two, and so read twice as many points.
WAVETABLE = f"""local voices = {{}}
for v = 1, {VOICES} do
  local wave = wavetable(55 * v, "waves.wav", 0.5 + 0.5 * sine(0.1 * v))
  voices[v] = lowpass(wave, 3000)
end
return mix(voices)""", f"""
i1 ftgenonce 0, 0, {CYCLE}, -1, "waves.wav", 0, 0, 1
i2 ftgenonce 0, 0, {CYCLE}, -1, "waves.wav", {CYCLE}/sr, 0, 1
inext vco2init -1, 10000, 2, {CYCLE}, {CYCLE}, i1
inext vco2init -2, inext, 2, {CYCLE}, {CYCLE}, i2
ao = 0
""" + "".join(f"""
aposition oscili 0.5, {0.1 * v:g}
afirst oscil3 1, {55 * v}, vco2ift({55 * v}, -1)
asecond oscil3 1, {55 * v}, vco2ift({55 * v}, -2)
ao += butterlp(afirst + (0.5 + aposition) * (asecond - afirst), 3000)""" for v in range(1, VOICES + 1))


def write_sound(path, samples):
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes(b"".join(struct.pack("<h", round(32767 * x)) for x in samples))


def block_times(library, patch, seconds=10):
    """Each block's time through libinstanter, from the patch's first."""
    library.instanter_create.restype = ctypes.c_void_p
    engine = ctypes.c_void_p(library.instanter_create(ctypes.c_double(RATE), OFFLINE))
    library.instanter_load.restype = ctypes.c_bool
    if not engine or not library.instanter_load(engine, bytes(patch)):
        raise RuntimeError(f"libinstanter cannot load {patch}")
    x, y = (ctypes.c_float * BLOCK)(*(random.uniform(-1, 1) for _ in range(BLOCK))), (ctypes.c_float * BLOCK)()
    inputs, outputs = (ctypes.pointer(ctypes.pointer(channel)) for channel in (x, y))
    one, frames, times = ctypes.c_size_t(1), ctypes.c_size_t(BLOCK), []
    for _ in range(seconds * RATE // BLOCK):
        start = time.thread_time_ns()
        library.instanter_process(engine, inputs, one, outputs, one, frames)
        times.append(time.thread_time_ns() - start)
    library.instanter_destroy(engine)
    if not any(y):
        raise RuntimeError(f"{patch} fell silent")
    return times


def worst_block(instanter, patch):
    """A block's time is the least of three runs, which leaves out the system's interruptions."""
    library = ctypes.CDLL(instanter.with_name("libinstanter.so"))
    return max(map(min, *(block_times(library, patch) for _ in range(3)))) / BLOCK


def rows(instanter, folder):
    def cost(text):
        return engine_cost(instanter, write(folder / "p.lua", text))

    random.seed(1)
    write_sound(folder / "room.wav", (random.uniform(-0.05, 0.05) * 0.03 ** (n / RATE) for n in range(2 * RATE)))
    ramp = [2 * n / CYCLE - 1 for n in range(CYCLE)]
    write_sound(folder / "waves.wav", ramp + [math.copysign(0.5, x) for x in ramp])

    yield Row("convolve, 2 s", cost(CONVOLVE[0]), "csound", csound_cost(CONVOLVE[1], folder), 4)
    yield Row("its slowest block", worst_block(instanter, write(folder / "p.lua", CONVOLVE[0])),
              "real time", 1e9 / RATE, 4)
    yield Row("reverb", cost(REVERB[0]), "faust", faust_cost(REVERB[1], folder), 1)
    yield Row(f"wavetable synth, {VOICES} voices", cost(WAVETABLE[0]), "csound", csound_cost(WAVETABLE[1], folder), 1)
