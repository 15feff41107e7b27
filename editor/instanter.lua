---@meta
-- Instanter's nodes, for the Lua language server: add this folder to `workspace.library`.
-- Written from the descriptors in nodes/ and lua/library/ by `cmake --build build --target reference`.
-- luacheck: ignore 111 112 113 212 241 631

---@alias Value Signal|number|Value[]

---A value that changes from sample to sample, or a list of them that a node returned.
---@class Signal
---@field [integer] Signal
---@operator len: integer
---@operator add(Value): Signal
---@operator sub(Value): Signal
---@operator mul(Value): Signal
---@operator div(Value): Signal
---@operator idiv(Value): Signal
---@operator mod(Value): Signal
---@operator pow(Value): Signal
---@operator unm: Signal
local Signal = {}

---Memory for `lookup` and `record`.
---@class Buffer
---@operator len: integer

---@class Wire: Signal
local Wire = {}

---Defines the wire, and returns it.
---@param signal Value
---@return Wire
function Wire:from(signal) end

---The sample rate in Hz. Inside `oversample` it is the higher one.
---@type number
rate = 48000

---Defines a node from other nodes. `instanter nodes comb --source` prints an example.
---@param definition table
---@return function
function define(definition) end

---@class feedback.Arguments
---@field fn? (fun(...: Signal): ...) # gives the signal from itself (function)
---@field solve? "exact"|"cheap" # as for `wire` ("exact" or "cheap"; default "exact"; by name only)
---@field channels? integer # above 1, `fn` takes and gives a list of that many (whole number, 1 to 256; default 1; by name only)
---@field name? string # that of the wire (string; by name only)

---A signal defined by itself.
---
---`local w = wire(); return w:from(fn(w))`.
---@param fn (fun(...: Signal): ...) # gives the signal from itself (function)
---@param named? feedback.Arguments
---@return Signal, ...
---@overload fun(named: feedback.Arguments): Signal, ...
function feedback(fn, named) end

---@class wire.Arguments
---@field solve? "exact"|"cheap" # `cheap` takes each nonlinearity in the loop for its tangent at zero to find the wire's value, then runs the real ones from there ("exact" or "cheap"; default "exact"; by name only)
---@field name? string # its identity across reloads

---A signal to be defined later.
---
---`w:from(signal)` defines it and returns `w`. It adds no delay.
---@param named? wire.Arguments
---@return Wire
function wire(named) end

---@class z1.Arguments
---@field x? Value # the input (number or signal)
---@field name? string # its identity across reloads

---One sample of delay.
---
---H = z⁻¹.
---@param x Value # the input (number or signal)
---@param named? z1.Arguments
---@return Signal
---@overload fun(named: z1.Arguments): Signal
function z1(x, named) end
Signal.z1 = z1

---@class abs.Arguments
---@field x? Value # the input (number or signal)
---@field name? string # its identity across reloads

---Absolute value: a full-wave rectifier.
---@param x Value # the input (number or signal)
---@param named? abs.Arguments
---@return Value
---@overload fun(named: abs.Arguments): Value
function abs(x, named) end
Signal.abs = abs

---@class asinh.Arguments
---@field x? Value # the input (number or signal)
---@field name? string # its identity across reloads

---The inverse of `sinh`: a saturator with no ceiling.
---@param x Value # the input (number or signal)
---@param named? asinh.Arguments
---@return Value
---@overload fun(named: asinh.Arguments): Value
function asinh(x, named) end
Signal.asinh = asinh

---@class atanh.Arguments
---@field x? Value # the input (number or signal)
---@field name? string # its identity across reloads

---The inverse of `tanh`, for x between −1 and 1.
---@param x Value # the input (number or signal)
---@param named? atanh.Arguments
---@return Value
---@overload fun(named: atanh.Arguments): Value
function atanh(x, named) end
Signal.atanh = atanh

---@class choose.Arguments
---@field test? Value # what decides (number or signal)
---@field a? Value # the output where `test` is above 0 (number or signal)
---@field b? Value # the output elsewhere (number or signal)
---@field name? string # its identity across reloads

---a where the test is above 0, else b.
---
---Both run all the time, so the one that is not heard keeps its state moving.
---@param test Value # what decides (number or signal)
---@param a Value # the output where `test` is above 0 (number or signal)
---@param b Value # the output elsewhere (number or signal)
---@param named? choose.Arguments
---@return Value
---@overload fun(named: choose.Arguments): Value
---@overload fun(test: Value, named: choose.Arguments): Value
---@overload fun(test: Value, a: Value, named: choose.Arguments): Value
function choose(test, a, b, named) end
Signal.choose = choose

---@class clip.Arguments
---@field x? Value # the input (number or signal)
---@field lo? Value # the lowest output (number or signal; default -1)
---@field hi? Value # the highest output (number or signal; default 1)
---@field name? string # its identity across reloads

---Hard clipper.
---
---min(max(x, lo), hi).
---@param x Value # the input (number or signal)
---@param lo? Value # the lowest output (number or signal; default -1)
---@param hi? Value # the highest output (number or signal; default 1)
---@param named? clip.Arguments
---@return Value
---@overload fun(named: clip.Arguments): Value
---@overload fun(x: Value, named: clip.Arguments): Value
---@overload fun(x: Value, lo: Value, named: clip.Arguments): Value
function clip(x, lo, hi, named) end
Signal.clip = clip

---@class cos.Arguments
---@field x? Value # the input (number or signal)
---@field name? string # its identity across reloads

---Cosine of an angle in radians.
---@param x Value # the input (number or signal)
---@param named? cos.Arguments
---@return Value
---@overload fun(named: cos.Arguments): Value
function cos(x, named) end
Signal.cos = cos

---@class db.Arguments
---@field x? Value # the level (number or signal, in dB)
---@field name? string # its identity across reloads

---Decibels to gain.
---
---10^(x/20).
---@param x Value # the level (number or signal, in dB)
---@param named? db.Arguments
---@return Value
---@overload fun(named: db.Arguments): Value
function db(x, named) end
Signal.db = db

---@class exp.Arguments
---@field x? Value # the input (number or signal)
---@field name? string # its identity across reloads

---e to the power x.
---@param x Value # the input (number or signal)
---@param named? exp.Arguments
---@return Value
---@overload fun(named: exp.Arguments): Value
function exp(x, named) end
Signal.exp = exp

---@class floor.Arguments
---@field x? Value # the input (number or signal)
---@field name? string # its identity across reloads

---The largest whole number that is not above x.
---@param x Value # the input (number or signal)
---@param named? floor.Arguments
---@return Value
---@overload fun(named: floor.Arguments): Value
function floor(x, named) end
Signal.floor = floor

---@class gt.Arguments
---@field a? Value # one value (number or signal)
---@field b? Value # the other (number or signal)
---@field name? string # its identity across reloads

---1 where a is greater than b, else 0.
---@param a Value # one value (number or signal)
---@param b Value # the other (number or signal)
---@param named? gt.Arguments
---@return Value
---@overload fun(named: gt.Arguments): Value
---@overload fun(a: Value, named: gt.Arguments): Value
function gt(a, b, named) end
Signal.gt = gt

---@class list.Arguments
---@field x? Value # the first; more may follow (signal or list of channels)
---@field name? string # its identity across reloads

---Joins signals and lists into one list that acts as a signal.
---
---The items of each list, and each signal, in order. Use it on a list in braces, which has no arithmetic or methods of its own, or on the two results of `pan`.
---@param x Value # the first; more may follow (signal or list of channels)
---@param ... Value|list.Arguments
---@return Signal, ...
---@overload fun(named: list.Arguments): Signal, ...
function list(x, ...) end
Signal.list = list

---@class log.Arguments
---@field x? Value # the input (number or signal)
---@field name? string # its identity across reloads

---Natural logarithm, for x above 0.
---@param x Value # the input (number or signal)
---@param named? log.Arguments
---@return Value
---@overload fun(named: log.Arguments): Value
function log(x, named) end
Signal.log = log

---@class lt.Arguments
---@field a? Value # one value (number or signal)
---@field b? Value # the other (number or signal)
---@field name? string # its identity across reloads

---1 where a is less than b, else 0.
---@param a Value # one value (number or signal)
---@param b Value # the other (number or signal)
---@param named? lt.Arguments
---@return Value
---@overload fun(named: lt.Arguments): Value
---@overload fun(a: Value, named: lt.Arguments): Value
function lt(a, b, named) end
Signal.lt = lt

---@class max.Arguments
---@field a? Value # one value (number or signal)
---@field b? Value # the other (number or signal)
---@field name? string # its identity across reloads

---The higher of two values.
---@param a Value # one value (number or signal)
---@param b Value # the other (number or signal)
---@param named? max.Arguments
---@return Value
---@overload fun(named: max.Arguments): Value
---@overload fun(a: Value, named: max.Arguments): Value
function max(a, b, named) end
Signal.max = max

---@class min.Arguments
---@field a? Value # one value (number or signal)
---@field b? Value # the other (number or signal)
---@field name? string # its identity across reloads

---The lower of two values.
---@param a Value # one value (number or signal)
---@param b Value # the other (number or signal)
---@param named? min.Arguments
---@return Value
---@overload fun(named: min.Arguments): Value
---@overload fun(a: Value, named: min.Arguments): Value
function min(a, b, named) end
Signal.min = min

---@class mix.Arguments
---@field list? Value[] # what to add up (list of numbers or signals)
---@field name? string # its identity across reloads

---The sum of a list.
---
---An empty list gives 0.
---@param list Value[] # what to add up (list of numbers or signals)
---@param named? mix.Arguments
---@return Value
---@overload fun(named: mix.Arguments): Value
function mix(list, named) end

---@class mtof.Arguments
---@field note? Value # 60 is middle C; fractions lie between the keys (number or signal)
---@field name? string # its identity across reloads

---MIDI note number to Hz.
---
---440·2^((note − 69)/12).
---@param note Value # 60 is middle C; fractions lie between the keys (number or signal)
---@param named? mtof.Arguments
---@return Value
---@overload fun(named: mtof.Arguments): Value
function mtof(note, named) end
Signal.mtof = mtof

---@class pan.Arguments
---@field x? Value # the input (number or signal)
---@field position? Value # −1 is left and 1 is right (number or signal, -1 to 1)
---@field name? string # its identity across reloads

---Equal-power panner.
---
---With θ = (position + 1)·π/4, left = x·cos θ and right = x·sin θ.
---@param x Value # the input (number or signal)
---@param position Value # −1 is left and 1 is right (number or signal, -1 to 1)
---@param named? pan.Arguments
---@return Value, Value
---@overload fun(named: pan.Arguments): Value, Value
---@overload fun(x: Value, named: pan.Arguments): Value, Value
function pan(x, position, named) end
Signal.pan = pan

---@class sin.Arguments
---@field x? Value # the input (number or signal)
---@field name? string # its identity across reloads

---Sine of an angle in radians.
---@param x Value # the input (number or signal)
---@param named? sin.Arguments
---@return Value
---@overload fun(named: sin.Arguments): Value
function sin(x, named) end
Signal.sin = sin

---@class sinh.Arguments
---@field x? Value # the input (number or signal)
---@field name? string # its identity across reloads

---Hyperbolic sine: the current through a pair of diodes.
---@param x Value # the input (number or signal)
---@param named? sinh.Arguments
---@return Value
---@overload fun(named: sinh.Arguments): Value
function sinh(x, named) end
Signal.sinh = sinh

---@class softsign.Arguments
---@field x? Value # the input (number or signal)
---@field name? string # its identity across reloads

---x / (1 + |x|): a gentler saturator than `tanh`.
---@param x Value # the input (number or signal)
---@param named? softsign.Arguments
---@return Value
---@overload fun(named: softsign.Arguments): Value
function softsign(x, named) end
Signal.softsign = softsign

---@class sqrt.Arguments
---@field x? Value # the input (number or signal)
---@field name? string # its identity across reloads

---Square root, for x of 0 or more.
---@param x Value # the input (number or signal)
---@param named? sqrt.Arguments
---@return Value
---@overload fun(named: sqrt.Arguments): Value
function sqrt(x, named) end
Signal.sqrt = sqrt

---@class tan.Arguments
---@field x? Value # the input (number or signal)
---@field name? string # its identity across reloads

---Tangent of an angle in radians.
---@param x Value # the input (number or signal)
---@param named? tan.Arguments
---@return Value
---@overload fun(named: tan.Arguments): Value
function tan(x, named) end
Signal.tan = tan

---@class tanh.Arguments
---@field x? Value # the input (number or signal)
---@field name? string # its identity across reloads

---Hyperbolic tangent: a smooth saturator, within ±1.
---@param x Value # the input (number or signal)
---@param named? tanh.Arguments
---@return Value
---@overload fun(named: tanh.Arguments): Value
function tanh(x, named) end
Signal.tanh = tanh

---@class todb.Arguments
---@field x? Value # the gain (number or signal)
---@field name? string # its identity across reloads

---Gain to decibels.
---
---20·log10 |x|, and at least −200.
---@param x Value # the gain (number or signal)
---@param named? todb.Arguments
---@return Signal
---@overload fun(named: todb.Arguments): Signal
function todb(x, named) end
Signal.todb = todb

---@class allpass.Arguments
---@field x? Value # the input (number or signal)
---@field cutoff? Value # where the phase is 180° (number or signal, in Hz, 0 to 0.499 × rate)
---@field q? Value # the resonance: the cutoff over the bandwidth (number or signal, 0.01 to 10000; default 0.7071)
---@field name? string # its identity across reloads

---Two-pole all-pass.
---
---`svf`'s ap: H = (s² − s/q + 1)/(s² + s/q + 1).
---@param x Value # the input (number or signal)
---@param cutoff Value # where the phase is 180° (number or signal, in Hz, 0 to 0.499 × rate)
---@param q? Value # the resonance: the cutoff over the bandwidth (number or signal, 0.01 to 10000; default 0.7071)
---@param named? allpass.Arguments
---@return Signal
---@overload fun(named: allpass.Arguments): Signal
---@overload fun(x: Value, named: allpass.Arguments): Signal
---@overload fun(x: Value, cutoff: Value, named: allpass.Arguments): Signal
function allpass(x, cutoff, q, named) end
Signal.allpass = allpass

---@class analog.Arguments
---@field x? Value # the input (number or signal)
---@field cutoff? Value # where s = j (number or signal, in Hz, 0 to 0.499 × rate)
---@field num? number[] # the numerator, highest power first (list of numbers)
---@field den? number[] # the denominator, highest power first (list of numbers)
---@field name? string # its identity across reloads

---Any stable analog filter, from its transfer function.
---
---H(s) = num(s)/den(s), designed for a cutoff of 1 rad/s, as a cascade of `svf` and `rc` sections. The order of `den` is at most 64, and that of `num` no higher.
---@param x Value # the input (number or signal)
---@param cutoff Value # where s = j (number or signal, in Hz, 0 to 0.499 × rate)
---@param num number[] # the numerator, highest power first (list of numbers)
---@param den number[] # the denominator, highest power first (list of numbers)
---@param named? analog.Arguments
---@return Signal
---@overload fun(named: analog.Arguments): Signal
---@overload fun(x: Value, named: analog.Arguments): Signal
---@overload fun(x: Value, cutoff: Value, named: analog.Arguments): Signal
---@overload fun(x: Value, cutoff: Value, num: number[], named: analog.Arguments): Signal
function analog(x, cutoff, num, den, named) end
Signal.analog = analog

---@class bandpass.Arguments
---@field x? Value # the input (number or signal)
---@field cutoff? Value # the centre of the band (number or signal, in Hz, 0 to 0.499 × rate)
---@field q? Value # the resonance: the cutoff over the bandwidth (number or signal, 0.01 to 10000; default 0.7071)
---@field name? string # its identity across reloads

---Two-pole band-pass of gain 1.
---
---`svf`'s bp1: H = (s/q)/(s² + s/q + 1).
---@param x Value # the input (number or signal)
---@param cutoff Value # the centre of the band (number or signal, in Hz, 0 to 0.499 × rate)
---@param q? Value # the resonance: the cutoff over the bandwidth (number or signal, 0.01 to 10000; default 0.7071)
---@param named? bandpass.Arguments
---@return Signal
---@overload fun(named: bandpass.Arguments): Signal
---@overload fun(x: Value, named: bandpass.Arguments): Signal
---@overload fun(x: Value, cutoff: Value, named: bandpass.Arguments): Signal
function bandpass(x, cutoff, q, named) end
Signal.bandpass = bandpass

---@class bell.Arguments
---@field x? Value # the input (number or signal)
---@field freq? Value # the centre of the band (number or signal, in Hz, 0 to 0.499 × rate)
---@field db? Value # the gain at the centre (number or signal, in dB, -120 to 60)
---@field octaves? Value # the width of the band at half the dB (number or signal, in octaves, 0.001 to 16; default 1)
---@field name? string # its identity across reloads

---Raises or lowers one band.
---
---x + K·bp1, where 1 + K = db(db) and bp1 is `svf`'s with R = (2^(octaves/2) − 2^(−octaves/2)) / (2√(1+K)).
---@param x Value # the input (number or signal)
---@param freq Value # the centre of the band (number or signal, in Hz, 0 to 0.499 × rate)
---@param db Value # the gain at the centre (number or signal, in dB, -120 to 60)
---@param octaves? Value # the width of the band at half the dB (number or signal, in octaves, 0.001 to 16; default 1)
---@param named? bell.Arguments
---@return Signal
---@overload fun(named: bell.Arguments): Signal
---@overload fun(x: Value, named: bell.Arguments): Signal
---@overload fun(x: Value, freq: Value, named: bell.Arguments): Signal
---@overload fun(x: Value, freq: Value, db: Value, named: bell.Arguments): Signal
function bell(x, freq, db, octaves, named) end
Signal.bell = bell

---@class bessel.Arguments
---@field x? Value # the input (number or signal)
---@field cutoff? Value # where the gain is −3 dB (number or signal, in Hz, 0 to 0.499 × rate)
---@field order? integer # the number of poles (whole number, 1 to 24)
---@field name? string # its identity across reloads

---@class bessel.Outputs: Signal
---@field lp Signal # low-pass
---@field hp Signal # high-pass

---The low-pass with the flattest delay, which hardly rings; and its high-pass.
---
---As SciPy's `bessel` with `norm = "mag"`. It is an `analog` filter, so it sweeps like `butterworth`.
---@param x Value # the input (number or signal)
---@param cutoff Value # where the gain is −3 dB (number or signal, in Hz, 0 to 0.499 × rate)
---@param order integer # the number of poles (whole number, 1 to 24)
---@param named? bessel.Arguments
---@return bessel.Outputs
---@overload fun(named: bessel.Arguments): bessel.Outputs
---@overload fun(x: Value, named: bessel.Arguments): bessel.Outputs
---@overload fun(x: Value, cutoff: Value, named: bessel.Arguments): bessel.Outputs
function bessel(x, cutoff, order, named) end
Signal.bessel = bessel

---@class butterworth.Arguments
---@field x? Value # the input (number or signal)
---@field cutoff? Value # where the gain is −3 dB (number or signal, in Hz, 0 to 0.499 × rate)
---@field order? integer # the number of poles; each adds 6 dB an octave (whole number, 1 to 64)
---@field name? string # its identity across reloads

---@class butterworth.Outputs: Signal
---@field lp Signal # low-pass
---@field hp Signal # high-pass

---The flattest low-pass or high-pass of any order.
---
---|H|² = 1/(1 + ω²ⁿ) for the low-pass of order n, as a cascade of `svf` and `rc` sections.
---@param x Value # the input (number or signal)
---@param cutoff Value # where the gain is −3 dB (number or signal, in Hz, 0 to 0.499 × rate)
---@param order integer # the number of poles; each adds 6 dB an octave (whole number, 1 to 64)
---@param named? butterworth.Arguments
---@return butterworth.Outputs
---@overload fun(named: butterworth.Arguments): butterworth.Outputs
---@overload fun(x: Value, named: butterworth.Arguments): butterworth.Outputs
---@overload fun(x: Value, cutoff: Value, named: butterworth.Arguments): butterworth.Outputs
function butterworth(x, cutoff, order, named) end
Signal.butterworth = butterworth

---@class chebyshev.Arguments
---@field x? Value # the input (number or signal)
---@field cutoff? Value # where the gain leaves the ripple (number or signal, in Hz, 0 to 0.499 × rate)
---@field order? integer # the number of poles (whole number, 1 to 32)
---@field ripple? number # how far the pass band dips (number, in dB, 1e-06 to 40; default 1; by name only)
---@field name? string # its identity across reloads

---@class chebyshev.Outputs: Signal
---@field lp Signal # low-pass
---@field hp Signal # high-pass

---A steep low-pass or high-pass, with ripple in its pass band.
---
---Type I, as SciPy's `cheby1`: |H|² = 1/(1 + ε²·Tₙ²(ω)) for the low-pass of order n. It is a cascade of `analog` sections, so it sweeps like `butterworth`.
---@param x Value # the input (number or signal)
---@param cutoff Value # where the gain leaves the ripple (number or signal, in Hz, 0 to 0.499 × rate)
---@param order integer # the number of poles (whole number, 1 to 32)
---@param named? chebyshev.Arguments
---@return chebyshev.Outputs
---@overload fun(named: chebyshev.Arguments): chebyshev.Outputs
---@overload fun(x: Value, named: chebyshev.Arguments): chebyshev.Outputs
---@overload fun(x: Value, cutoff: Value, named: chebyshev.Arguments): chebyshev.Outputs
function chebyshev(x, cutoff, order, named) end
Signal.chebyshev = chebyshev

---@class crossover.Arguments
---@field x? Value # the input (number or signal)
---@field freq? Value # where each band is 6 dB down (number or signal, in Hz, 0 to 0.499 × rate)
---@field order? integer # the number of poles, which is even (whole number, 2 to 64; default 4)
---@field name? string # its identity across reloads

---@class crossover.Outputs: Signal
---@field lp Signal # the low band
---@field hp Signal # the high band

---Splits a signal into two bands that add up flat.
---
---Linkwitz-Riley: each band is a `butterworth` of half the order, twice. `lp + hp` is an all-pass at the orders 4, 8, 12…, and `lp - hp` at 2, 6, 10….
---@param x Value # the input (number or signal)
---@param freq Value # where each band is 6 dB down (number or signal, in Hz, 0 to 0.499 × rate)
---@param order? integer # the number of poles, which is even (whole number, 2 to 64; default 4)
---@param named? crossover.Arguments
---@return crossover.Outputs
---@overload fun(named: crossover.Arguments): crossover.Outputs
---@overload fun(x: Value, named: crossover.Arguments): crossover.Outputs
---@overload fun(x: Value, freq: Value, named: crossover.Arguments): crossover.Outputs
function crossover(x, freq, order, named) end
Signal.crossover = crossover

---@class differentiator.Arguments
---@field x? Value # the input (number or signal)
---@field cutoff? Value # where the gain is 1 (number or signal, in Hz, 1e-06 × rate to 0.499 × rate)
---@field name? string # its identity across reloads

---The inverse of `integrator`.
---
---H = (1 − z⁻¹)/(g·(1 + z⁻¹)), with g = tan(π·cutoff/rate). Its pole at half the rate rings for ever unless a loop damps it.
---@param x Value # the input (number or signal)
---@param cutoff Value # where the gain is 1 (number or signal, in Hz, 1e-06 × rate to 0.499 × rate)
---@param named? differentiator.Arguments
---@return Signal
---@overload fun(named: differentiator.Arguments): Signal
---@overload fun(x: Value, named: differentiator.Arguments): Signal
function differentiator(x, cutoff, named) end
Signal.differentiator = differentiator

---@class diode_ladder.Arguments
---@field x? Value # the input (number or signal)
---@field cutoff? Value # of the first stage; it rings near cutoff/√2 (number or signal, in Hz, 0 to 0.499 × rate)
---@field res? Value # the resonance; it oscillates from 1, where the linear model stops (number or signal, -0.05882 to 2; default 0)
---@field model? "linear"|"saturating"|"circuit" # where f acts: nowhere, on u, or in every stage ("linear", "saturating" or "circuit"; default "linear"; by name only)
---@field shape? "tanh"|"softsign" # the saturator f of the nonlinear models ("tanh" or "softsign"; default "tanh"; by name only)
---@field solve? "exact"|"cheap" # how u is found; see `wire` ("exact" or "cheap"; default "exact"; by name only)
---@field highpass? Value # feeds back `rc(y4, highpass).hp`, which keeps the bass at high resonance (number or signal, in Hz, 0 to 0.499 × rate; by name only)
---@field compensate? boolean # multiplies x by 1 + k, which the pass band loses to the feedback (true or false; default false; by name only)
---@field name? string # its identity across reloads

---@class diode_ladder.Outputs: Signal
---@field lp Signal # low-pass: y4
---@field y1 Signal # the first stage
---@field y2 Signal # the second
---@field y3 Signal # the third
---@field y4 Signal # the fourth

---Diode ladder, 24 dB an octave, whose stages load each other.
---
---u = x − k·y4, with k = 17·res. y1 = ∫(f(u) − f(y1−y2)), y2 = ½∫(f(y1−y2) − f(y2−y3)), y3 = ½∫(f(y2−y3) − f(y3−y4)), y4 = ½∫(f(y3−y4) − f(y4)). `linear` has no f, `saturating` only f(u), and `circuit` all.
---@param x Value # the input (number or signal)
---@param cutoff Value # of the first stage; it rings near cutoff/√2 (number or signal, in Hz, 0 to 0.499 × rate)
---@param res? Value # the resonance; it oscillates from 1, where the linear model stops (number or signal, -0.05882 to 2; default 0)
---@param named? diode_ladder.Arguments
---@return diode_ladder.Outputs
---@overload fun(named: diode_ladder.Arguments): diode_ladder.Outputs
---@overload fun(x: Value, named: diode_ladder.Arguments): diode_ladder.Outputs
---@overload fun(x: Value, cutoff: Value, named: diode_ladder.Arguments): diode_ladder.Outputs
function diode_ladder(x, cutoff, res, named) end
Signal.diode_ladder = diode_ladder

---@class elliptic.Arguments
---@field x? Value # the input (number or signal)
---@field cutoff? Value # where the gain leaves the ripple (number or signal, in Hz, 0 to 0.499 × rate)
---@field order? integer # the number of poles (whole number, 1 to 32)
---@field ripple? number # how far the pass band dips (number, in dB, 1e-06 to 40; default 1; by name only)
---@field stop? number # how far down the stop band is (number, in dB, 1 to 200; default 60; by name only)
---@field name? string # its identity across reloads

---@class elliptic.Outputs: Signal
---@field lp Signal # low-pass
---@field hp Signal # high-pass

---The steepest low-pass or high-pass, with ripple in both bands.
---
---Cauer's filter, as SciPy's `ellip`. It is a cascade of `analog` sections, so it sweeps like `butterworth`.
---@param x Value # the input (number or signal)
---@param cutoff Value # where the gain leaves the ripple (number or signal, in Hz, 0 to 0.499 × rate)
---@param order integer # the number of poles (whole number, 1 to 32)
---@param named? elliptic.Arguments
---@return elliptic.Outputs
---@overload fun(named: elliptic.Arguments): elliptic.Outputs
---@overload fun(x: Value, named: elliptic.Arguments): elliptic.Outputs
---@overload fun(x: Value, cutoff: Value, named: elliptic.Arguments): elliptic.Outputs
function elliptic(x, cutoff, order, named) end
Signal.elliptic = elliptic

---@class flanger.Arguments
---@field x? Value # the input (number or signal)
---@field time? Value # the length of the delay (number or signal, in seconds)
---@field max? number # the longest time; the default limits a signal, and not a number (number, in seconds, at least 0; default 0.05; by name only)
---@field feedback? Value # how much of the wet signal returns to the input; it sharpens the peaks (number or signal, -0.999 to 0.999; default 0; by name only)
---@field mix? Value # the share of the wet signal; the notches are deepest at 0.5 (number or signal, 0 to 1; default 0.5; by name only)
---@field invert? boolean # subtracts the wet signal, which swaps the peaks and the notches (true or false; default false; by name only)
---@field name? string # its identity across reloads

---A moving comb from a short delay.
---
---wet = delay(u, time), u = x + feedback·wet, and y = (1 − mix)·u ± mix·wet. `time` may reach 0.
---@param x Value # the input (number or signal)
---@param time Value # the length of the delay (number or signal, in seconds)
---@param named? flanger.Arguments
---@return Signal
---@overload fun(named: flanger.Arguments): Signal
---@overload fun(x: Value, named: flanger.Arguments): Signal
function flanger(x, time, named) end
Signal.flanger = flanger

---@class highpass.Arguments
---@field x? Value # the input (number or signal)
---@field cutoff? Value # where the gain is q (number or signal, in Hz, 0 to 0.499 × rate)
---@field q? Value # the resonance: the cutoff over the bandwidth (number or signal, 0.01 to 10000; default 0.7071)
---@field name? string # its identity across reloads

---Two-pole high-pass, 12 dB an octave.
---
---`svf`'s hp: H = s²/(s² + s/q + 1).
---@param x Value # the input (number or signal)
---@param cutoff Value # where the gain is q (number or signal, in Hz, 0 to 0.499 × rate)
---@param q? Value # the resonance: the cutoff over the bandwidth (number or signal, 0.01 to 10000; default 0.7071)
---@param named? highpass.Arguments
---@return Signal
---@overload fun(named: highpass.Arguments): Signal
---@overload fun(x: Value, named: highpass.Arguments): Signal
---@overload fun(x: Value, cutoff: Value, named: highpass.Arguments): Signal
function highpass(x, cutoff, q, named) end
Signal.highpass = highpass

---@class highshelf.Arguments
---@field x? Value # the input (number or signal)
---@field cutoff? Value # where the gain is half the dB (number or signal, in Hz, 0 to 0.499 × rate)
---@field db? Value # the gain at half the rate (number or signal, in dB, -120 to 60)
---@field name? string # its identity across reloads

---Raises or lowers the treble.
---
---x + K·hp, where 1 + K = db(db) and hp is `rc`'s with g multiplied by √(1+K).
---@param x Value # the input (number or signal)
---@param cutoff Value # where the gain is half the dB (number or signal, in Hz, 0 to 0.499 × rate)
---@param db Value # the gain at half the rate (number or signal, in dB, -120 to 60)
---@param named? highshelf.Arguments
---@return Signal
---@overload fun(named: highshelf.Arguments): Signal
---@overload fun(x: Value, named: highshelf.Arguments): Signal
---@overload fun(x: Value, cutoff: Value, named: highshelf.Arguments): Signal
function highshelf(x, cutoff, db, named) end
Signal.highshelf = highshelf

---@class integrator.Arguments
---@field x? Value # the input (number or signal)
---@field cutoff? Value # where the gain is 1 (number or signal, in Hz, 0 to 0.499 × rate)
---@field form? "tdf2"|"df2"|"df1"|"naive" # the structure ("tdf2", "df2", "df1" or "naive"; default "tdf2"; by name only)
---@field prewarp? Value # the frequency p that is mapped exactly, in place of `cutoff`: g = (cutoff/p)·tan(π·p/rate); 0 turns prewarping off (number or signal, in Hz, 0 to 0.499 × rate; by name only)
---@field saturate? boolean # y = tanh(g·x + s) (true or false; default false; by name only)
---@field sigma? Value # the rate of growth of the signals that are integrated best (number or signal, in 1/s, -1 × rate to 1 × rate; default 0; by name only)
---@field name? string # its identity across reloads

---The ∫ that analog filters are drawn with.
---
---The trapezoidal rule: y = g·x + s, then s ← y + g·x, with g = tan(π·cutoff/rate). The forms `tdf2`, `df2` and `df1` differ only in what they remember. `naive` is y = s + 2π·cutoff/rate·x, s ← y. With `sigma` and a = sigma/rate, H = 2g/(2+a) · (1 + eᵃz⁻¹)/(1 − (2−a)/(2+a)·eᵃz⁻¹).
---@param x Value # the input (number or signal)
---@param cutoff Value # where the gain is 1 (number or signal, in Hz, 0 to 0.499 × rate)
---@param named? integrator.Arguments
---@return Signal
---@overload fun(named: integrator.Arguments): Signal
---@overload fun(x: Value, named: integrator.Arguments): Signal
function integrator(x, cutoff, named) end
Signal.integrator = integrator

---@class ladder.Arguments
---@field x? Value # the input (number or signal)
---@field cutoff? Value # where it resonates (number or signal, in Hz, 0 to 0.499 × rate)
---@field res? Value # the resonance; it oscillates from 1, where the linear model stops (number or signal, -0.25 to 2; default 0)
---@field model? "linear"|"saturating"|"circuit" # where f acts: nowhere, on u, or in every stage ("linear", "saturating" or "circuit"; default "linear"; by name only)
---@field shape? "tanh"|"softsign" # the saturator f of the nonlinear models ("tanh" or "softsign"; default "tanh"; by name only)
---@field solve? "exact"|"cheap" # how u is found; see `wire` ("exact" or "cheap"; default "exact"; by name only)
---@field highpass? Value # feeds back `rc(y4, highpass).hp`, which keeps the bass at high resonance (number or signal, in Hz, 0 to 0.499 × rate; by name only)
---@field compensate? boolean # multiplies x by 1 + k, which the pass band loses to the feedback (true or false; default false; by name only)
---@field name? string # its identity across reloads

---@class ladder.Outputs: Signal
---@field lp Signal # low-pass: y4
---@field bp Signal # band-pass: y2 − 2·y3 + y4
---@field hp Signal # high-pass: y0 − 4·y1 + 6·y2 − 4·y3 + y4
---@field y0 Signal # the first stage's input
---@field y1 Signal # after one pole
---@field y2 Signal # after two
---@field y3 Signal # after three
---@field y4 Signal # after four

---Transistor ladder, 24 dB an octave.
---
---u = x − k·y4, with k = 4·res. `linear`: y0 = u, yᵢ = ∫(yᵢ₋₁ − yᵢ). `saturating`: the same with y0 = f(u). `circuit`: y0 = u, yᵢ = ∫(f(yᵢ₋₁) − f(yᵢ)).
---@param x Value # the input (number or signal)
---@param cutoff Value # where it resonates (number or signal, in Hz, 0 to 0.499 × rate)
---@param res? Value # the resonance; it oscillates from 1, where the linear model stops (number or signal, -0.25 to 2; default 0)
---@param named? ladder.Arguments
---@return ladder.Outputs
---@overload fun(named: ladder.Arguments): ladder.Outputs
---@overload fun(x: Value, named: ladder.Arguments): ladder.Outputs
---@overload fun(x: Value, cutoff: Value, named: ladder.Arguments): ladder.Outputs
function ladder(x, cutoff, res, named) end
Signal.ladder = ladder

---@class lowpass.Arguments
---@field x? Value # the input (number or signal)
---@field cutoff? Value # where the gain is q (number or signal, in Hz, 0 to 0.499 × rate)
---@field q? Value # the resonance: the cutoff over the bandwidth (number or signal, 0.01 to 10000; default 0.7071)
---@field name? string # its identity across reloads

---Two-pole low-pass, 12 dB an octave.
---
---`svf`'s lp: H = 1/(s² + s/q + 1).
---@param x Value # the input (number or signal)
---@param cutoff Value # where the gain is q (number or signal, in Hz, 0 to 0.499 × rate)
---@param q? Value # the resonance: the cutoff over the bandwidth (number or signal, 0.01 to 10000; default 0.7071)
---@param named? lowpass.Arguments
---@return Signal
---@overload fun(named: lowpass.Arguments): Signal
---@overload fun(x: Value, named: lowpass.Arguments): Signal
---@overload fun(x: Value, cutoff: Value, named: lowpass.Arguments): Signal
function lowpass(x, cutoff, q, named) end
Signal.lowpass = lowpass

---@class lowshelf.Arguments
---@field x? Value # the input (number or signal)
---@field cutoff? Value # where the gain is half the dB (number or signal, in Hz, 0 to 0.499 × rate)
---@field db? Value # the gain at 0 Hz (number or signal, in dB, -120 to 60)
---@field name? string # its identity across reloads

---Raises or lowers the bass.
---
---x + K·lp, where 1 + K = db(db) and lp is `rc`'s with g divided by √(1+K).
---@param x Value # the input (number or signal)
---@param cutoff Value # where the gain is half the dB (number or signal, in Hz, 0 to 0.499 × rate)
---@param db Value # the gain at 0 Hz (number or signal, in dB, -120 to 60)
---@param named? lowshelf.Arguments
---@return Signal
---@overload fun(named: lowshelf.Arguments): Signal
---@overload fun(x: Value, named: lowshelf.Arguments): Signal
---@overload fun(x: Value, cutoff: Value, named: lowshelf.Arguments): Signal
function lowshelf(x, cutoff, db, named) end
Signal.lowshelf = lowshelf

---@class notch.Arguments
---@field x? Value # the input (number or signal)
---@field cutoff? Value # where the gain is 0 (number or signal, in Hz, 0 to 0.499 × rate)
---@field q? Value # the resonance: the cutoff over the bandwidth (number or signal, 0.01 to 10000; default 0.7071)
---@field name? string # its identity across reloads

---Two-pole notch.
---
---`svf`'s br: H = (s² + 1)/(s² + s/q + 1).
---@param x Value # the input (number or signal)
---@param cutoff Value # where the gain is 0 (number or signal, in Hz, 0 to 0.499 × rate)
---@param q? Value # the resonance: the cutoff over the bandwidth (number or signal, 0.01 to 10000; default 0.7071)
---@param named? notch.Arguments
---@return Signal
---@overload fun(named: notch.Arguments): Signal
---@overload fun(x: Value, named: notch.Arguments): Signal
---@overload fun(x: Value, cutoff: Value, named: notch.Arguments): Signal
function notch(x, cutoff, q, named) end
Signal.notch = notch

---@class phaser.Arguments
---@field x? Value # the input (number or signal)
---@field cutoff? Value # of each all-pass (number or signal, in Hz, 0 to 0.499 × rate)
---@field stages? integer # the number of all-passes; every two poles make a notch (whole number, 1 to 1000; default 4; by name only)
---@field q? Value # makes the all-passes `svf`'s in place of `rc`'s; a higher q draws the notches together (number or signal, 0.01 to 10000; by name only)
---@field feedback? Value # how much of the wet signal returns to the input; it sharpens the peaks (number or signal, -0.999 to 0.999; default 0; by name only)
---@field mix? Value # the share of the wet signal; the notches are deepest at 0.5 (number or signal, 0 to 1; default 0.5; by name only)
---@field invert? boolean # subtracts the wet signal, which swaps the peaks and the notches (true or false; default false; by name only)
---@field name? string # its identity across reloads

---Moving notches from a chain of all-passes.
---
---wet is u through `stages` all-passes, u = x + feedback·wet, and y = (1 − mix)·u ± mix·wet.
---@param x Value # the input (number or signal)
---@param cutoff Value # of each all-pass (number or signal, in Hz, 0 to 0.499 × rate)
---@param named? phaser.Arguments
---@return Signal
---@overload fun(named: phaser.Arguments): Signal
---@overload fun(x: Value, named: phaser.Arguments): Signal
function phaser(x, cutoff, named) end
Signal.phaser = phaser

---@class rc.Arguments
---@field x? Value # the input (number or signal)
---@field cutoff? Value # where the gain is −3 dB (number or signal, in Hz, 0 to 0.499 × rate)
---@field name? string # its identity across reloads

---@class rc.Outputs: Signal
---@field lp Signal # low-pass
---@field hp Signal # high-pass
---@field ap Signal # all-pass

---One-pole filter, 6 dB an octave.
---
---lp = ∫(x − lp), hp = x − lp, ap = lp − hp.
---@param x Value # the input (number or signal)
---@param cutoff Value # where the gain is −3 dB (number or signal, in Hz, 0 to 0.499 × rate)
---@param named? rc.Arguments
---@return rc.Outputs
---@overload fun(named: rc.Arguments): rc.Outputs
---@overload fun(x: Value, named: rc.Arguments): rc.Outputs
function rc(x, cutoff, named) end
Signal.rc = rc

---@class rc_transposed.Arguments
---@field low? Value # the input that is low-passed (number or signal)
---@field high? Value # the input that is high-passed (number or signal)
---@field cutoff? Value # where both gains are −3 dB (number or signal, in Hz, 0 to 0.499 × rate)
---@field name? string # its identity across reloads

---One pole with two inputs: the lows of one plus the highs of the other.
---
---y = high + ∫(low − y).
---@param low Value # the input that is low-passed (number or signal)
---@param high Value # the input that is high-passed (number or signal)
---@param cutoff Value # where both gains are −3 dB (number or signal, in Hz, 0 to 0.499 × rate)
---@param named? rc_transposed.Arguments
---@return Signal
---@overload fun(named: rc_transposed.Arguments): Signal
---@overload fun(low: Value, named: rc_transposed.Arguments): Signal
---@overload fun(low: Value, high: Value, named: rc_transposed.Arguments): Signal
function rc_transposed(low, high, cutoff, named) end
Signal.rc_transposed = rc_transposed

---@class svf.Arguments
---@field x? Value # the input (number or signal)
---@field cutoff? Value # where it resonates (number or signal, in Hz, 0 to 0.499 × rate)
---@field q? Value # the resonance: the cutoff over the bandwidth (number or signal, 0.01 to 10000; default 0.7071)
---@field damping? Value # R, in place of `q`; below 0, where only the nonlinear models go, it oscillates (number or signal, -0.5 to 50; by name only)
---@field model? "linear"|"saturating"|"damped" # where f acts ("linear", "saturating" or "damped"; default "linear"; by name only)
---@field shape? "tanh"|"softsign" # the saturator f of the nonlinear models ("tanh" or "softsign"; default "tanh"; by name only)
---@field name? string # its identity across reloads

---@class svf.Outputs: Signal
---@field lp Signal # low-pass
---@field bp Signal # band-pass, of gain q at the cutoff
---@field hp Signal # high-pass
---@field bp1 Signal # band-pass of gain 1: 2R·bp
---@field br Signal # band-reject: x − bp1
---@field ap Signal # all-pass: x − 2·bp1
---@field pk Signal # peak: lp − hp

---State-variable filter: two poles, and every mode at once.
---
---hp = x − 2R·bp − lp, bp = ∫hp, lp = ∫bp, with R = `damping`, else 1/(2q). In the `saturating` model the first integrator saturates: bp = f(g·hp + s). In the `damped` model the damping grows with the level: f(bp) = ∫hp, lp = ∫f(bp), hp = x − 2·bp − 2(R−1)·f(bp) − lp. If the cutoff falls by more than four octaves in one sample while that model is saturated, its first state is clipped, to limit the spike in bp and hp.
---@param x Value # the input (number or signal)
---@param cutoff Value # where it resonates (number or signal, in Hz, 0 to 0.499 × rate)
---@param q? Value # the resonance: the cutoff over the bandwidth (number or signal, 0.01 to 10000; default 0.7071)
---@param named? svf.Arguments
---@return svf.Outputs
---@overload fun(named: svf.Arguments): svf.Outputs
---@overload fun(x: Value, named: svf.Arguments): svf.Outputs
---@overload fun(x: Value, cutoff: Value, named: svf.Arguments): svf.Outputs
function svf(x, cutoff, q, named) end
Signal.svf = svf

---@class warp.Arguments
---@field x? Value # the input (number or signal)
---@field alpha? Value # the factor α on frequencies; at 1 it is `z1` (number or signal, 0.0001 to 10000)
---@field name? string # its identity across reloads

---Stands in for `z1` to scale a digital filter's frequencies.
---
---H = ((α−1) + (α+1)z⁻¹)/((α+1) + (α−1)z⁻¹), which is `rc`'s all-pass with g = α. What the filter did at f it now does where tan(π·f/rate) is α times as large. Unlike `z1` it passes part of its input at once, so a loop through it is a zero-delay loop.
---@param x Value # the input (number or signal)
---@param alpha Value # the factor α on frequencies; at 1 it is `z1` (number or signal, 0.0001 to 10000)
---@param named? warp.Arguments
---@return Signal
---@overload fun(named: warp.Arguments): Signal
---@overload fun(x: Value, named: warp.Arguments): Signal
function warp(x, alpha, named) end
Signal.warp = warp

---@class antiresonator.Arguments
---@field x? Value # the input (number or signal)
---@field freq? Value # the tuning: θ = 2π·freq/rate (number or signal, in Hz, 0 to 0.499 × rate)
---@field bandwidth? Value # the width at 3 dB: R = exp(−π·bandwidth/rate) (number or signal, in Hz, 0 to 0.499 × rate)
---@field name? string # its identity across reloads

---Two-zero notch: the inverse of a resonator.
---
---H = 1 − 2R·cos θ·z⁻¹ + R²·z⁻².
---@param x Value # the input (number or signal)
---@param freq Value # the tuning: θ = 2π·freq/rate (number or signal, in Hz, 0 to 0.499 × rate)
---@param bandwidth Value # the width at 3 dB: R = exp(−π·bandwidth/rate) (number or signal, in Hz, 0 to 0.499 × rate)
---@param named? antiresonator.Arguments
---@return Signal
---@overload fun(named: antiresonator.Arguments): Signal
---@overload fun(x: Value, named: antiresonator.Arguments): Signal
---@overload fun(x: Value, freq: Value, named: antiresonator.Arguments): Signal
function antiresonator(x, freq, bandwidth, named) end
Signal.antiresonator = antiresonator

---@class biquad.Arguments
---@field x? Value # the input (number or signal)
---@field b0? Value # the gain of the input (number or signal)
---@field b1? Value # the gain of the input a sample ago (number or signal)
---@field b2? Value # the gain of the input two samples ago (number or signal)
---@field a1? Value # minus the gain of the output a sample ago (number or signal)
---@field a2? Value # minus the gain of the output two samples ago (number or signal)
---@field form? "tdf2"|"df1"|"df2"|"tdf1" # direct form I or II, or its transpose ("tdf2", "df1", "df2" or "tdf1"; default "tdf2"; by name only)
---@field name? string # its identity across reloads

---Two poles and two zeros.
---
---H = (b0 + b1·z⁻¹ + b2·z⁻²)/(1 + a1·z⁻¹ + a2·z⁻²). The forms agree while the coefficients are still. When they move fast any form may jump or blow up, which `svf` never does.
---@param x Value # the input (number or signal)
---@param b0 Value # the gain of the input (number or signal)
---@param b1 Value # the gain of the input a sample ago (number or signal)
---@param b2 Value # the gain of the input two samples ago (number or signal)
---@param a1 Value # minus the gain of the output a sample ago (number or signal)
---@param a2 Value # minus the gain of the output two samples ago (number or signal)
---@param named? biquad.Arguments
---@return Signal
---@overload fun(named: biquad.Arguments): Signal
---@overload fun(x: Value, named: biquad.Arguments): Signal
---@overload fun(x: Value, b0: Value, named: biquad.Arguments): Signal
---@overload fun(x: Value, b0: Value, b1: Value, named: biquad.Arguments): Signal
---@overload fun(x: Value, b0: Value, b1: Value, b2: Value, named: biquad.Arguments): Signal
---@overload fun(x: Value, b0: Value, b1: Value, b2: Value, a1: Value, named: biquad.Arguments): Signal
function biquad(x, b0, b1, b2, a1, a2, named) end
Signal.biquad = biquad

---@class complex_resonator.Arguments
---@field x? Value # the input (number or signal)
---@field freq? Value # the tuning: θ = 2π·freq/rate (number or signal, in Hz, 0 to 0.499 × rate)
---@field bandwidth? Value # the width at 3 dB: R = exp(−π·bandwidth/rate) (number or signal, in Hz, 0 to 0.499 × rate)
---@field gain? Value # of the input (number or signal; default 1; by name only)
---@field phase? Value # where the ringing starts (number or signal, in radians; default 0; by name only)
---@field name? string # its identity across reloads

---@class complex_resonator.Outputs: Signal
---@field re Signal # the real part: a cosine
---@field im Signal # the imaginary part: a sine

---One complex pole: a struck mode, or a quadrature oscillator.
---
---y = gain·e^(j·phase)·x + R·e^(jθ)·y[n−1]. An impulse makes it ring at the amplitude `gain`, whatever the tuning. With a bandwidth of 0 it rings for ever.
---@param x Value # the input (number or signal)
---@param freq Value # the tuning: θ = 2π·freq/rate (number or signal, in Hz, 0 to 0.499 × rate)
---@param bandwidth Value # the width at 3 dB: R = exp(−π·bandwidth/rate) (number or signal, in Hz, 0 to 0.499 × rate)
---@param named? complex_resonator.Arguments
---@return complex_resonator.Outputs
---@overload fun(named: complex_resonator.Arguments): complex_resonator.Outputs
---@overload fun(x: Value, named: complex_resonator.Arguments): complex_resonator.Outputs
---@overload fun(x: Value, freq: Value, named: complex_resonator.Arguments): complex_resonator.Outputs
function complex_resonator(x, freq, bandwidth, named) end
Signal.complex_resonator = complex_resonator

---@class delay.Arguments
---@field x? Value # the input (number or signal)
---@field time? Value # the length of the delay (number or signal, in seconds)
---@field max? number # the longest time; the default limits a signal, and not a number (number, in seconds, at least 0; default 1; by name only)
---@field min? number # the shortest time; for a signal, 2 samples unless given (number, in seconds, at least 0; by name only)
---@field interp? "cubic"|"linear" # the Lagrange polynomial through 4 samples, or the line through 2 ("cubic" or "linear"; default "cubic"; by name only)
---@field name? string # its identity across reloads

---Delay line.
---
---A whole number of samples is exact, in a loop too; between samples it interpolates, with a gain of at most 1. Under 2 samples (1 with `linear`) part of x passes straight through, and a loop around the delay is solved like any other. Delays of one signal share their memory.
---@param x Value # the input (number or signal)
---@param time Value # the length of the delay (number or signal, in seconds)
---@param named? delay.Arguments
---@return Signal
---@overload fun(named: delay.Arguments): Signal
---@overload fun(x: Value, named: delay.Arguments): Signal
function delay(x, time, named) end
Signal.delay = delay

---@class onepole.Arguments
---@field x? Value # the input (number or signal)
---@field b0? Value # the gain of the input (number or signal)
---@field a1? Value # minus the gain of the output a sample ago (number or signal)
---@field name? string # its identity across reloads

---One pole, at −a1.
---
---y = b0·x − a1·y[n−1]. It is stable while |a1| < 1.
---@param x Value # the input (number or signal)
---@param b0 Value # the gain of the input (number or signal)
---@param a1 Value # minus the gain of the output a sample ago (number or signal)
---@param named? onepole.Arguments
---@return Signal
---@overload fun(named: onepole.Arguments): Signal
---@overload fun(x: Value, named: onepole.Arguments): Signal
---@overload fun(x: Value, b0: Value, named: onepole.Arguments): Signal
function onepole(x, b0, a1, named) end
Signal.onepole = onepole

---@class onezero.Arguments
---@field x? Value # the input (number or signal)
---@field b0? Value # the gain of the input (number or signal)
---@field b1? Value # the gain of the input a sample ago (number or signal)
---@field name? string # its identity across reloads

---One zero, at −b1/b0.
---
---y = b0·x + b1·x[n−1].
---@param x Value # the input (number or signal)
---@param b0 Value # the gain of the input (number or signal)
---@param b1 Value # the gain of the input a sample ago (number or signal)
---@param named? onezero.Arguments
---@return Signal
---@overload fun(named: onezero.Arguments): Signal
---@overload fun(x: Value, named: onezero.Arguments): Signal
---@overload fun(x: Value, b0: Value, named: onezero.Arguments): Signal
function onezero(x, b0, b1, named) end
Signal.onezero = onezero

---@class resonator.Arguments
---@field x? Value # the input (number or signal)
---@field freq? Value # the tuning: θ = 2π·freq/rate (number or signal, in Hz, 0 to 0.499 × rate)
---@field bandwidth? Value # the width at 3 dB: R = exp(−π·bandwidth/rate) (number or signal, in Hz, 0 to 0.499 × rate)
---@field norm? "resonance"|"peak"|"none" # which gain is held at 1 ("resonance", "peak" or "none"; default "resonance"; by name only)
---@field name? string # its identity across reloads

---Two-pole resonator whose gain holds as it is swept.
---
---With A = 1 − 2R·cos θ·z⁻¹ + R²·z⁻²: `resonance` is (1−R)(1 − R·z⁻²)/A, whose gain at `freq` is exactly 1. `peak` is ½(1−R²)(1 − z⁻²)/A, whose highest gain is exactly 1. `none` is 1/A. It rings down 60 dB in 2.2/bandwidth seconds. It runs as an `svf` of the same response, so it stays stable however fast its tuning moves.
---@param x Value # the input (number or signal)
---@param freq Value # the tuning: θ = 2π·freq/rate (number or signal, in Hz, 0 to 0.499 × rate)
---@param bandwidth Value # the width at 3 dB: R = exp(−π·bandwidth/rate) (number or signal, in Hz, 0 to 0.499 × rate)
---@param named? resonator.Arguments
---@return Signal
---@overload fun(named: resonator.Arguments): Signal
---@overload fun(x: Value, named: resonator.Arguments): Signal
---@overload fun(x: Value, freq: Value, named: resonator.Arguments): Signal
function resonator(x, freq, bandwidth, named) end
Signal.resonator = resonator

---@class sos.Arguments
---@field x? Value # the input (number or signal)
---@field rows? number[][] # a list of { b0, b1, b2, a0, a1, a2 } (list of rows of 6 numbers)
---@field name? string # its identity across reloads

---A cascade of biquads, as SciPy and MATLAB design them.
---
---H is the product over the rows of (b0 + b1·z⁻¹ + b2·z⁻²)/(a0 + a1·z⁻¹ + a2·z⁻²).
---@param x Value # the input (number or signal)
---@param rows number[][] # a list of { b0, b1, b2, a0, a1, a2 } (list of rows of 6 numbers)
---@param named? sos.Arguments
---@return Signal
---@overload fun(named: sos.Arguments): Signal
---@overload fun(x: Value, named: sos.Arguments): Signal
function sos(x, rows, named) end
Signal.sos = sos

---@class tf.Arguments
---@field x? Value # the input (number or signal)
---@field b? number[] # the numerator, in rising powers of z⁻¹ (list of numbers)
---@field a? number[] # the denominator, likewise (list of numbers)
---@field form? "series"|"parallel"|"tdf2"|"df1"|"df2"|"tdf1" # the structure ("series", "parallel", "tdf2", "df1", "df2" or "tdf1"; default "series"; by name only)
---@field name? string # its identity across reloads

---Any digital filter, from its transfer function.
---
---H = (b0 + b1·z⁻¹ + …)/(a0 + a1·z⁻¹ + …). `series` factors it into biquads and `parallel` splits it into partial fractions; both keep their accuracy where the direct forms lose it. A filter with no poles is not factored, and a polynomial of an order above 64 runs as a convolution in any form. At a high order the coefficients themselves may be too coarse to describe a narrow filter: use `sos` then.
---@param x Value # the input (number or signal)
---@param b number[] # the numerator, in rising powers of z⁻¹ (list of numbers)
---@param a number[] # the denominator, likewise (list of numbers)
---@param named? tf.Arguments
---@return Signal
---@overload fun(named: tf.Arguments): Signal
---@overload fun(x: Value, named: tf.Arguments): Signal
---@overload fun(x: Value, b: number[], named: tf.Arguments): Signal
function tf(x, b, a, named) end
Signal.tf = tf

---@class twopole.Arguments
---@field x? Value # the input (number or signal)
---@field b0? Value # the gain of the input (number or signal)
---@field a1? Value # minus the gain of the output a sample ago (number or signal)
---@field a2? Value # minus the gain of the output two samples ago (number or signal)
---@field name? string # its identity across reloads

---Two poles.
---
---y = b0·x − a1·y[n−1] − a2·y[n−2]. It is stable while |a1| − 1 < a2 < 1.
---@param x Value # the input (number or signal)
---@param b0 Value # the gain of the input (number or signal)
---@param a1 Value # minus the gain of the output a sample ago (number or signal)
---@param a2 Value # minus the gain of the output two samples ago (number or signal)
---@param named? twopole.Arguments
---@return Signal
---@overload fun(named: twopole.Arguments): Signal
---@overload fun(x: Value, named: twopole.Arguments): Signal
---@overload fun(x: Value, b0: Value, named: twopole.Arguments): Signal
---@overload fun(x: Value, b0: Value, a1: Value, named: twopole.Arguments): Signal
function twopole(x, b0, a1, a2, named) end
Signal.twopole = twopole

---@class twozero.Arguments
---@field x? Value # the input (number or signal)
---@field b0? Value # the gain of the input (number or signal)
---@field b1? Value # the gain of the input a sample ago (number or signal)
---@field b2? Value # the gain of the input two samples ago (number or signal)
---@field name? string # its identity across reloads

---Two zeros.
---
---y = b0·x + b1·x[n−1] + b2·x[n−2].
---@param x Value # the input (number or signal)
---@param b0 Value # the gain of the input (number or signal)
---@param b1 Value # the gain of the input a sample ago (number or signal)
---@param b2 Value # the gain of the input two samples ago (number or signal)
---@param named? twozero.Arguments
---@return Signal
---@overload fun(named: twozero.Arguments): Signal
---@overload fun(x: Value, named: twozero.Arguments): Signal
---@overload fun(x: Value, b0: Value, named: twozero.Arguments): Signal
---@overload fun(x: Value, b0: Value, b1: Value, named: twozero.Arguments): Signal
function twozero(x, b0, b1, b2, named) end
Signal.twozero = twozero

---@class adsr.Arguments
---@field gate? Value # open while above 0 (number or signal)
---@field attack? Value # of the rise from 0 to 1 (number or signal, in seconds, at least 0)
---@field decay? Value # of the fall from 1 to `sustain` (number or signal, in seconds, at least 0)
---@field sustain? Value # the level while the gate stays open (number or signal, 0 to 1)
---@field release? Value # of the fall to 0 (number or signal, in seconds, at least 0)
---@field name? string # its identity across reloads

---Attack, decay, sustain and release.
---
---When the gate opens it rises in a straight line from where it is to 1, then falls to `sustain`; when the gate closes it falls to 0. Both falls are exponential, and arrive exactly on time.
---@param gate Value # open while above 0 (number or signal)
---@param attack Value # of the rise from 0 to 1 (number or signal, in seconds, at least 0)
---@param decay Value # of the fall from 1 to `sustain` (number or signal, in seconds, at least 0)
---@param sustain Value # the level while the gate stays open (number or signal, 0 to 1)
---@param release Value # of the fall to 0 (number or signal, in seconds, at least 0)
---@param named? adsr.Arguments
---@return Signal
---@overload fun(named: adsr.Arguments): Signal
---@overload fun(gate: Value, named: adsr.Arguments): Signal
---@overload fun(gate: Value, attack: Value, named: adsr.Arguments): Signal
---@overload fun(gate: Value, attack: Value, decay: Value, named: adsr.Arguments): Signal
---@overload fun(gate: Value, attack: Value, decay: Value, sustain: Value, named: adsr.Arguments): Signal
function adsr(gate, attack, decay, sustain, release, named) end
Signal.adsr = adsr

---@class decay.Arguments
---@field trigger? Value # each rise above 0 starts it anew (number or signal)
---@field time? Value # of a fall by 60 dB (number or signal, in seconds, at least 0)
---@field name? string # its identity across reloads

---Jumps to 1 on a trigger, and dies away.
---
---The fall is exponential: 60 dB in each `time`.
---@param trigger Value # each rise above 0 starts it anew (number or signal)
---@param time Value # of a fall by 60 dB (number or signal, in seconds, at least 0)
---@param named? decay.Arguments
---@return Signal
---@overload fun(named: decay.Arguments): Signal
---@overload fun(trigger: Value, named: decay.Arguments): Signal
function decay(trigger, time, named) end
Signal.decay = decay

---@class hold.Arguments
---@field x? Value # the input (number or signal)
---@field trigger? Value # each rise above 0 takes a sample (number or signal)
---@field name? string # its identity across reloads

---Sample and hold.
---
---x as it was at the last trigger, and 0 before the first.
---@param x Value # the input (number or signal)
---@param trigger Value # each rise above 0 takes a sample (number or signal)
---@param named? hold.Arguments
---@return Signal
---@overload fun(named: hold.Arguments): Signal
---@overload fun(x: Value, named: hold.Arguments): Signal
function hold(x, trigger, named) end
Signal.hold = hold

---@class impulse.Arguments
---@field name? string # its identity across reloads

---1 on the first sample, then 0.
---
---One that a reload keeps does not fire again; one that it adds does.
---@param named? impulse.Arguments
---@return Signal
function impulse(named) end

---@class input.Arguments
---@field channel? integer # counted from 1 (whole number, at least 1; default 1)
---@field name? string # its identity across reloads

---A channel of the audio input.
---
---The device's input when playing, and `-i FILE` when rendering. A mono input feeds every channel.
---@param channel? integer # counted from 1 (whole number, at least 1; default 1)
---@param named? input.Arguments
---@return Signal
---@overload fun(named: input.Arguments): Signal
function input(channel, named) end

---@class metro.Arguments
---@field freq? Value # ticks a second; its sign does not matter (number or signal, in Hz)
---@field reset? Value # a trigger, whose sample is as the node's first (number or signal; by name only)
---@field name? string # its identity across reloads

---1 for a sample in each period, starting with the first.
---
---A tick falls on the first sample that is not before its time, so ticks do not drift, and a period of a whole number of samples is exact.
---@param freq Value # ticks a second; its sign does not matter (number or signal, in Hz)
---@param named? metro.Arguments
---@return Signal
---@overload fun(named: metro.Arguments): Signal
function metro(freq, named) end
Signal.metro = metro

---@class midi.Arguments
---@field voices? integer # how many notes can sound at once (whole number, 1 to 1024)
---@field fn? (fun(...: Signal): ...) # gives the signal of one voice (function)
---@field channel? integer # the MIDI channel that plays these voices, or 0 for all (whole number, 0 to 16; default 0; by name only)
---@field name? string # that of the voices (string; by name only)

---Voices played from a MIDI keyboard or file.
---
---The sum of `fn(freq, gate, velocity)` over the voices. `freq` is in Hz and follows the pitch bend, `gate` is 1 while the key or the sustain pedal holds the note, and `velocity` runs from 0 to 1. With no voice free, a new note takes the oldest one's voice and its gate falls for one sample.
---@param voices integer # how many notes can sound at once (whole number, 1 to 1024)
---@param fn (fun(...: Signal): ...) # gives the signal of one voice (function)
---@param named? midi.Arguments
---@return Signal, ...
---@overload fun(named: midi.Arguments): Signal, ...
---@overload fun(voices: integer, named: midi.Arguments): Signal, ...
function midi(voices, fn, named) end

---@class noise.Arguments
---@field seed? number # nodes with one seed give the same samples, in any patch (number; by name only)
---@field name? string # its identity across reloads

---White noise, uniform in ±1.
---
---It is the same from run to run, and independent from node to node.
---@param named? noise.Arguments
---@return Signal
function noise(named) end

---@class oversample.Arguments
---@field factor? integer # 2, 4, 8 or 16 (whole number)
---@field fn? (fun(...: Signal): ...) # gives the outputs from the inputs (function)
---@field name? string # that of the filters (string; by name only)
---@field x? Value # the first input; more may follow (number or signal)

---Runs part of a patch at a higher rate, so that it aliases less.
---
---Calls `fn` with x and any further inputs at `factor` times the rate, and brings back what it returns. Inside, `rate` is the higher one, and loops are solved as anywhere else. The filters have linear phase, are flat within 0.1 dB up to 0.42 × rate, and reject images and aliases by 100 dB. From x to the result they delay by 81, 89, 92 or 94 samples, for a factor of 2, 4, 8 or 16. A signal from outside that is not passed as an input is held between its samples, which suits a slow control or a trigger.
---@param factor integer # 2, 4, 8 or 16 (whole number)
---@param fn (fun(...: Signal): ...) # gives the outputs from the inputs (function)
---@param x? Value # the first input; more may follow (number or signal)
---@param ... Value|oversample.Arguments
---@return Signal, ...
---@overload fun(named: oversample.Arguments): Signal, ...
---@overload fun(factor: integer, named: oversample.Arguments): Signal, ...
---@overload fun(factor: integer, fn: (fun(...: Signal): ...), named: oversample.Arguments): Signal, ...
function oversample(factor, fn, x, ...) end

---@class param.Arguments
---@field name? string # as in `--set NAME=1` and `/NAME` (string)
---@field default? number # its value until it is set (number)
---@field min? number # the lowest value; with `cc`, 0 unless given (number; by name only)
---@field max? number # the highest value; with `cc`, 1 unless given (number; by name only)
---@field smooth? number # how long a glide takes (number, in seconds, 0 to 3600; default 0.02; by name only)
---@field cc? integer # the MIDI controller that moves it from `min` to `max` (whole number, 0 to 127; by name only)
---@field scale? "linear"|"log" # whether a controller or a slider moves it in equal steps or equal ratios ("linear" or "log"; default "linear"; by name only)
---@field unit? string # what a plugin's host shows beside its value, such as `"Hz"` or `"dB"` (string; by name only)

---A value to set by `--set`, OSC or a MIDI controller.
---
---It starts at its value, glides to each new one, and keeps it across reloads unless its default was edited. Nodes with one name are one value.
---@param name string # as in `--set NAME=1` and `/NAME` (string)
---@param default number # its value until it is set (number)
---@param named? param.Arguments
---@return Signal
---@overload fun(named: param.Arguments): Signal
---@overload fun(name: string, named: param.Arguments): Signal
function param(name, default, named) end

---@class phasor.Arguments
---@field freq? Value # a negative frequency runs backwards (number or signal, in Hz)
---@field phase? Value # added to the phase (number or signal, in radians; default 0; by name only)
---@field reset? Value # a trigger, whose sample is as the node's first (number or signal; by name only)
---@field name? string # its identity across reloads

---A ramp from 0 up to 1, over and over.
---
---It starts at 0, stays under 1, and is not band-limited: for a sound, use `saw`.
---@param freq Value # a negative frequency runs backwards (number or signal, in Hz)
---@param named? phasor.Arguments
---@return Signal
---@overload fun(named: phasor.Arguments): Signal
function phasor(freq, named) end
Signal.phasor = phasor

---@class pulse.Arguments
---@field freq? Value # a negative frequency runs backwards (number or signal, in Hz)
---@field width? Value # the share of the period that is high (number or signal, 0 to 1; default 0.5)
---@field phase? Value # added to the phase (number or signal, in radians; default 0; by name only)
---@field reset? Value # a trigger, whose sample is as the node's first (number or signal; by name only)
---@field sync? Value # hard sync: the wave starts again at this rate, between samples (number or signal, in Hz; by name only)
---@field name? string # its identity across reloads

---Band-limited pulse wave.
---
---It is 1 for the first `width` of each period, then −1. At a steady pitch its harmonics are within 0.3 dB of the ideal up to a third of the rate, and aliases there are 70 dB under the fundamental. It fades out as the pitch nears half the rate. With a `sync` of up to a twelfth of the rate, aliases under a third of the rate are 60 dB below the strongest harmonic. It fades out as `sync` passes a fifth. While `width` moves smoothly at an audio rate, up to a tenth of the sample rate, the falling edge is softer and aliases are 45 dB down.
---@param freq Value # a negative frequency runs backwards (number or signal, in Hz)
---@param width? Value # the share of the period that is high (number or signal, 0 to 1; default 0.5)
---@param named? pulse.Arguments
---@return Signal
---@overload fun(named: pulse.Arguments): Signal
---@overload fun(freq: Value, named: pulse.Arguments): Signal
function pulse(freq, width, named) end
Signal.pulse = pulse

---@class sample.Arguments
---@field path? string # relative to the patch (path)
---@field loop? boolean # repeats without a gap (true or false; default false; by name only)
---@field loop_points? boolean # plays up to the end of the loop that a WAV or AIFF file marks, and repeats that (true or false; default false; by name only)
---@field speed? Value # 2 is an octave up; a negative speed plays backwards, from the end (number or signal, -1000 to 1000; default 1; by name only)
---@field trigger? Value # each rise above 0 starts it anew; without one it starts at once (number or signal; by name only)
---@field channel? integer # of the file, counted from 1 (whole number, at least 1; default 1; by name only)
---@field name? string # its identity across reloads

---Plays a sound file.
---
---Any file that libsndfile reads, at its true pitch whatever its rate. A loop has no seam, and its exact length. At other speeds it interpolates through 8 frames, and above 1 it leaves out what would alias: it is then flat to at least 0.36 of the rate, 17 kHz at 48.
---@param path string # relative to the patch (path)
---@param named? sample.Arguments
---@return Signal
---@overload fun(named: sample.Arguments): Signal
function sample(path, named) end

---@class saw.Arguments
---@field freq? Value # a negative frequency runs backwards (number or signal, in Hz)
---@field phase? Value # added to the phase (number or signal, in radians; default 0; by name only)
---@field reset? Value # a trigger, whose sample is as the node's first (number or signal; by name only)
---@field sync? Value # hard sync: the wave starts again at this rate, between samples (number or signal, in Hz; by name only)
---@field name? string # its identity across reloads

---Band-limited sawtooth wave.
---
---It rises from −1 to 1, through 0 where `sine` does. At a steady pitch its harmonics are within 0.3 dB of the ideal up to a third of the rate, and aliases there are 70 dB under the fundamental. It fades out as the pitch nears half the rate. With a `sync` of up to a twelfth of the rate, aliases under a third of the rate are 60 dB below the strongest harmonic. It fades out as `sync` passes a fifth.
---@param freq Value # a negative frequency runs backwards (number or signal, in Hz)
---@param named? saw.Arguments
---@return Signal
---@overload fun(named: saw.Arguments): Signal
function saw(freq, named) end
Signal.saw = saw

---@class seq.Arguments
---@field trigger? Value # each rise above 0 is a step (number or signal)
---@field list? number[] # the value at each step (list of numbers)
---@field reset? Value # a trigger, whose sample is as the node's first (number or signal; by name only)
---@field name? string # its identity across reloads

---Steps through a list of numbers, over and over.
---
---It gives the first item until the second trigger. It keeps its place when an edit changes the list, going round if the list is now too short.
---@param trigger Value # each rise above 0 is a step (number or signal)
---@param list number[] # the value at each step (list of numbers)
---@param named? seq.Arguments
---@return Signal
---@overload fun(named: seq.Arguments): Signal
---@overload fun(trigger: Value, named: seq.Arguments): Signal
function seq(trigger, list, named) end
Signal.seq = seq

---@class sine.Arguments
---@field freq? Value # a negative frequency runs backwards (number or signal, in Hz)
---@field phase? Value # added to the phase (number or signal, in radians; default 0; by name only)
---@field reset? Value # a trigger, whose sample is as the node's first (number or signal; by name only)
---@field sync? Value # hard sync: the wave starts again at this rate, between samples (number or signal, in Hz; by name only)
---@field name? string # its identity across reloads

---Sine wave.
---
---sin(θ + phase), where θ starts at 0 and advances by 2π·freq/rate after each sample. With a `sync` of up to a twelfth of the rate, aliases under a third of the rate are 60 dB below the strongest harmonic. It fades out as `sync` passes a fifth.
---@param freq Value # a negative frequency runs backwards (number or signal, in Hz)
---@param named? sine.Arguments
---@return Signal
---@overload fun(named: sine.Arguments): Signal
function sine(freq, named) end
Signal.sine = sine

---@class smooth.Arguments
---@field x? Value # the input (number or signal)
---@field time? Value # of a glide; 0 passes x as it is (number or signal, in seconds, at least 0)
---@field name? string # its identity across reloads

---Glides after its input.
---
---y = (1 − k)·x + k·y[n−1], from 0, with k = 0.001^(1/(time·rate)): after `time`, a thousandth of a step is left.
---@param x Value # the input (number or signal)
---@param time Value # of a glide; 0 passes x as it is (number or signal, in seconds, at least 0)
---@param named? smooth.Arguments
---@return Signal
---@overload fun(named: smooth.Arguments): Signal
---@overload fun(x: Value, named: smooth.Arguments): Signal
function smooth(x, time, named) end
Signal.smooth = smooth

---@class triangle.Arguments
---@field freq? Value # a negative frequency runs backwards (number or signal, in Hz)
---@field phase? Value # added to the phase (number or signal, in radians; default 0; by name only)
---@field reset? Value # a trigger, whose sample is as the node's first (number or signal; by name only)
---@field sync? Value # hard sync: the wave starts again at this rate, between samples (number or signal, in Hz; by name only)
---@field name? string # its identity across reloads

---Band-limited triangle wave.
---
---It runs between −1 and 1, in phase with `sine`. At a steady pitch its harmonics are within 0.3 dB of the ideal up to a third of the rate, and aliases there are 70 dB under the fundamental. It fades out as the pitch nears half the rate. With a `sync` of up to a twelfth of the rate, aliases under a third of the rate are 60 dB below the strongest harmonic. It fades out as `sync` passes a fifth.
---@param freq Value # a negative frequency runs backwards (number or signal, in Hz)
---@param named? triangle.Arguments
---@return Signal
---@overload fun(named: triangle.Arguments): Signal
function triangle(freq, named) end
Signal.triangle = triangle

---@class clock.Arguments
---@field bpm? Value # the tempo; 0 stops the clock (number or signal, in beats a minute)
---@field name? string # its identity across reloads

---Beats since the start.
---
---It does not drift, runs even while no output needs it, and keeps its place through any edit. A new tempo goes on from the beat that the old one had reached. A clock that an edit adds starts in step with the patch's first, in the ratio of their tempos.
---@param bpm Value # the tempo; 0 stops the clock (number or signal, in beats a minute)
---@param named? clock.Arguments
---@return Signal
---@overload fun(named: clock.Arguments): Signal
function clock(bpm, named) end
Signal.clock = clock

---@class count.Arguments
---@field trigger? Value # each rise above 0 adds 1 (number or signal)
---@field reset? Value # a trigger, whose sample is as the node's first (number or signal; by name only)
---@field name? string # its identity across reloads

---The triggers so far.
---
---0 before the first trigger, and 1 from its sample on.
---@param trigger Value # each rise above 0 adds 1 (number or signal)
---@param named? count.Arguments
---@return Signal
---@overload fun(named: count.Arguments): Signal
function count(trigger, named) end
Signal.count = count

---@class euclid.Arguments
---@field hits? integer # how many steps sound (whole number, 0 to 65536)
---@field steps? integer # how many there are (whole number, 1 to 65536)
---@field rotate? integer # the step to start from (whole number; default 0)
---@field name? string # its identity across reloads

---A list for `pattern`, with its hits spread as evenly as they can be.
---
---Step i, from 0, is 1 if (i + rotate)·hits mod steps < hits, and otherwise `false`.
---@param hits integer # how many steps sound (whole number, 0 to 65536)
---@param steps integer # how many there are (whole number, 1 to 65536)
---@param rotate? integer # the step to start from (whole number; default 0)
---@param named? euclid.Arguments
---@return Signal
---@overload fun(named: euclid.Arguments): Signal
---@overload fun(hits: integer, named: euclid.Arguments): Signal
---@overload fun(hits: integer, steps: integer, named: euclid.Arguments): Signal
function euclid(hits, steps, rotate, named) end

---@class pattern.Arguments
---@field beat? Value # from `clock` (number or signal)
---@field steps? any # what to play (list or string)
---@field step? number # the length of a step (number, in beats, 0.0001 to 1000000; default 0.25; by name only)
---@field length? Value # the share of a step that the gate is open; 1 ties it to the next (number or signal, 0 to 1; default 0.5; by name only)
---@field swing? Value # the share of a step by which steps 1, 3, 5… are late (number or signal, 0 to 0.99; default 0; by name only)
---@field name? string # its identity across reloads

---@class pattern.Outputs: Signal
---@field value Signal # the step's number, held through rests
---@field gate Signal # 1 for `length` of each step that sounds
---@field trigger Signal # 1 on the first sample of each step that sounds

---Notes or hits on the steps of a beat.
---
---It plays step ⌊beat/step⌋, going round. `steps` is a list of numbers and `false` (a rest), or a string of numbers, note names (`c4` is 60; `eb3`, `f#2`), `x` (1) and `.` (a rest). Runs of `x` and `.` need no spaces, and bar lines are passed over. A pattern that an edit adds in the middle of a step gives its first trigger on the next.
---@param beat Value # from `clock` (number or signal)
---@param steps any # what to play (list or string)
---@param named? pattern.Arguments
---@return pattern.Outputs
---@overload fun(named: pattern.Arguments): pattern.Outputs
---@overload fun(beat: Value, named: pattern.Arguments): pattern.Outputs
function pattern(beat, steps, named) end
Signal.pattern = pattern

---@class buffer.Arguments
---@field source? number[]|string|number # numbers, a file relative to the patch, or a length of silence (list of numbers, path, or seconds)
---@field channel? integer # of the file, counted from 1 (whole number, at least 1; default 1; by name only)
---@field native? boolean # takes the file frame for frame, instead of at the patch's rate (true or false; default false; by name only)
---@field name? string # its identity across reloads

---Memory, from a list, a sound file or silence.
---
---`#b` is its length in frames. Any node that takes a `table` takes a buffer, and also a list or a path as it is; the readers of one table share its memory. Only a buffer can be recorded into.
---@param source number[]|string|number # numbers, a file relative to the patch, or a length of silence (list of numbers, path, or seconds)
---@param named? buffer.Arguments
---@return Buffer
---@overload fun(named: buffer.Arguments): Buffer
function buffer(source, named) end

---@class convolve.Arguments
---@field x? Value # the input (number or signal)
---@field table? Buffer|number[]|string # the response (buffer, list of numbers, or path)
---@field name? string # its identity across reloads

---Applies an impulse response: a cabinet, a room.
---
---y[n] = Σ table[k]·x[n − k], with no latency, in a loop too, for up to 30 s. It is partitioned, so its cost grows slowly with the length, and is the same in every block. Its tail rings on through a reload, unless the response has changed. A file that is brought to twice its rate has twice the frames and so twice the gain: scale by `48000 / rate` to keep a level at every rate.
---@param x Value # the input (number or signal)
---@param table Buffer|number[]|string # the response (buffer, list of numbers, or path)
---@param named? convolve.Arguments
---@return Signal
---@overload fun(named: convolve.Arguments): Signal
---@overload fun(x: Value, named: convolve.Arguments): Signal
function convolve(x, table, named) end
Signal.convolve = convolve

---@class lookup.Arguments
---@field index? Value # counted from 0 (number or signal, in frames)
---@field table? Buffer|number[]|string # what to read (buffer, list of numbers, or path)
---@field interp? "linear"|"cubic"|"none" # `none` gives the frame that `record` would write ("linear", "cubic" or "none"; default "linear"; by name only)
---@field wrap? boolean # goes round; otherwise the ends hold (true or false; default false; by name only)
---@field name? string # its identity across reloads

---Reads a table at any place.
---
---Between frames it follows the line through 2 of them, or the cubic through 4. It has a slope, so a measured curve works in a zero-delay loop and in `response`.
---@param index Value # counted from 0 (number or signal, in frames)
---@param table Buffer|number[]|string # what to read (buffer, list of numbers, or path)
---@param named? lookup.Arguments
---@return Signal
---@overload fun(named: lookup.Arguments): Signal
---@overload fun(index: Value, named: lookup.Arguments): Signal
function lookup(index, table, named) end
Signal.lookup = lookup

---@class record.Arguments
---@field x? Value # the input (number or signal)
---@field buffer? Buffer # what to write to (buffer)
---@field index? Value # counted from 0 (number or signal, in frames)
---@field gate? Value # it writes while this is above 0 (number or signal; default 1)
---@field name? string # its identity across reloads

---Writes a signal into a buffer.
---
---While `gate` is above 0, it writes x at the floor of `index` + 1e-5, going round; the margin keeps rounding from skipping a frame. `lookup` sees that from the next sample. It stands for x, and runs whenever its buffer is read, connected or not. A reload keeps what was recorded, as long as the buffer is still read and its length and first contents are the same. `response` sees only those contents.
---@param x Value # the input (number or signal)
---@param buffer Buffer # what to write to (buffer)
---@param index Value # counted from 0 (number or signal, in frames)
---@param gate? Value # it writes while this is above 0 (number or signal; default 1)
---@param named? record.Arguments
---@return Signal
---@overload fun(named: record.Arguments): Signal
---@overload fun(x: Value, named: record.Arguments): Signal
---@overload fun(x: Value, buffer: Buffer, named: record.Arguments): Signal
---@overload fun(x: Value, buffer: Buffer, index: Value, named: record.Arguments): Signal
function record(x, buffer, index, gate, named) end
Signal.record = record

---@class wavetable.Arguments
---@field freq? Value # a negative frequency runs backwards (number or signal, in Hz)
---@field table? Buffer|number[]|string # one or more cycles (buffer, list of numbers, or path)
---@field position? Value # fades from the first cycle through to the last (number or signal, 0 to 1; default 0)
---@field cycle? integer # by default 2048 in a file that is a multiple of that, else all the table (whole number, in frames, 1 to 134217728; by name only)
---@field phase? Value # added to the phase (number or signal, in radians; default 0; by name only)
---@field reset? Value # a trigger, whose sample is as the node's first (number or signal; by name only)
---@field name? string # its identity across reloads

---Band-limited oscillator that plays the cycles in a table.
---
---At a steady pitch its harmonics are those of the cycle up to a third of the rate, and aliases there are 80 dB under the wave. It fades out as the pitch nears half the rate. A file is taken frame for frame, whatever its rate.
---@param freq Value # a negative frequency runs backwards (number or signal, in Hz)
---@param table Buffer|number[]|string # one or more cycles (buffer, list of numbers, or path)
---@param position? Value # fades from the first cycle through to the last (number or signal, 0 to 1; default 0)
---@param named? wavetable.Arguments
---@return Signal
---@overload fun(named: wavetable.Arguments): Signal
---@overload fun(freq: Value, named: wavetable.Arguments): Signal
---@overload fun(freq: Value, table: Buffer|number[]|string, named: wavetable.Arguments): Signal
function wavetable(freq, table, position, named) end
Signal.wavetable = wavetable

---@class chorus.Arguments
---@field x? Value # the input, mono or stereo (signal or list of channels)
---@field depth? Value # how far the delays move (number or signal, 0 to 1; default 0.5; by name only)
---@field speed? Value # of the sines (number or signal, in Hz, 0 to 100; default 0.6; by name only)
---@field mix? Value # the share of the wet signal (number or signal, 0 to 1; default 0.5; by name only)
---@field name? string # its identity across reloads

---Stereo chorus.
---
---Gives a list of two channels. Each is (1 − mix)·x + mix·wet, where wet is x delayed by 11 or 15 ms, and by up to 5 ms more or less as a sine moves. The two sines are 90° apart.
---@param x Value # the input, mono or stereo (signal or list of channels)
---@param named? chorus.Arguments
---@return Signal
---@overload fun(named: chorus.Arguments): Signal
function chorus(x, named) end
Signal.chorus = chorus

---@class comb.Arguments
---@field x? Value # the input (number or signal)
---@field time? Value # between echoes (number or signal, in seconds)
---@field feedback? Value # the gain of each echo (number or signal, -1 to 1)
---@field max? number # as for `delay` (number, in seconds; by name only)
---@field min? number # as for `delay` (number, in seconds; by name only)
---@field name? string # its identity across reloads

---Feedback comb: an echo, or a resonance at each multiple of 1/time.
---
---y = x + feedback·delay(y, time).
---@param x Value # the input (number or signal)
---@param time Value # between echoes (number or signal, in seconds)
---@param feedback Value # the gain of each echo (number or signal, -1 to 1)
---@param named? comb.Arguments
---@return Signal
---@overload fun(named: comb.Arguments): Signal
---@overload fun(x: Value, named: comb.Arguments): Signal
---@overload fun(x: Value, time: Value, named: comb.Arguments): Signal
function comb(x, time, feedback, named) end
Signal.comb = comb

---@class compressor.Arguments
---@field x? Value # the input (signal or list of channels)
---@field threshold? Value # the level where it starts (number or signal, in dB)
---@field ratio? Value # dB in for each dB out, above it (number or signal, 1 to 1000)
---@field attack? Value # until the gain is down (number or signal, in seconds, at least 0; default 0.01; by name only)
---@field release? Value # until it is back (number or signal, in seconds, at least 0; default 0.4; by name only)
---@field knee? Value # the width of the bend around `threshold` (number or signal, in dB, at least 0; default 0; by name only)
---@field key? Value # a side chain to listen to in place of x (signal or list of channels; by name only)
---@field name? string # its identity across reloads

---Turns down what is above a threshold.
---
---A peak that is d dB over `threshold` comes out d/ratio dB over it. The reduction, in dB, is held by `follow` and eased by `smooth`. A list of channels shares one gain, that of the loudest. It has no latency, and adds no make-up gain.
---@param x Value # the input (signal or list of channels)
---@param threshold Value # the level where it starts (number or signal, in dB)
---@param ratio Value # dB in for each dB out, above it (number or signal, 1 to 1000)
---@param named? compressor.Arguments
---@return Signal
---@overload fun(named: compressor.Arguments): Signal
---@overload fun(x: Value, named: compressor.Arguments): Signal
---@overload fun(x: Value, threshold: Value, named: compressor.Arguments): Signal
function compressor(x, threshold, ratio, named) end
Signal.compressor = compressor

---@class diffuser.Arguments
---@field x? Value # the input (number or signal)
---@field time? Value # between echoes (number or signal, in seconds)
---@field gain? Value # the ratio of each echo to the last (number or signal, -1 to 1)
---@field max? number # as for `delay` (number, in seconds; by name only)
---@field min? number # as for `delay` (number, in seconds; by name only)
---@field name? string # its identity across reloads

---Schroeder's all-pass: it smears a sound in time, and keeps its spectrum.
---
---H = (D − gain)/(1 − gain·D), where D is a delay of `time`.
---@param x Value # the input (number or signal)
---@param time Value # between echoes (number or signal, in seconds)
---@param gain Value # the ratio of each echo to the last (number or signal, -1 to 1)
---@param named? diffuser.Arguments
---@return Signal
---@overload fun(named: diffuser.Arguments): Signal
---@overload fun(x: Value, named: diffuser.Arguments): Signal
---@overload fun(x: Value, time: Value, named: diffuser.Arguments): Signal
function diffuser(x, time, gain, named) end
Signal.diffuser = diffuser

---@class follow.Arguments
---@field x? Value # the input (number or signal)
---@field attack? Value # of a rise; 0 is at once (number or signal, in seconds, at least 0)
---@field release? Value # of a fall by 60 dB (number or signal, in seconds, at least 0)
---@field name? string # its identity across reloads

---Envelope follower.
---
---`smooth` of |x|, with the time `attack` while it rises and `release` while it falls.
---@param x Value # the input (number or signal)
---@param attack Value # of a rise; 0 is at once (number or signal, in seconds, at least 0)
---@param release Value # of a fall by 60 dB (number or signal, in seconds, at least 0)
---@param named? follow.Arguments
---@return Signal
---@overload fun(named: follow.Arguments): Signal
---@overload fun(x: Value, named: follow.Arguments): Signal
---@overload fun(x: Value, attack: Value, named: follow.Arguments): Signal
function follow(x, attack, release, named) end
Signal.follow = follow

---@class hilbert.Arguments
---@field x? Value # the input (number or signal)
---@field name? string # its identity across reloads

---@class hilbert.Outputs: Signal
---@field re Signal # x, with its phases turned
---@field im Signal # the same, 90° later

---Two copies of a signal, 90° apart.
---
---Each is x through eight first-order all-passes, whose poles alternate and are placed for equal ripple. From 20 Hz to 20 kHz, or 0.45 × rate if that is lower, `im` lags `re` by 90° within 0.1°. So √(re² + im²) is the envelope.
---@param x Value # the input (number or signal)
---@param named? hilbert.Arguments
---@return hilbert.Outputs
---@overload fun(named: hilbert.Arguments): hilbert.Outputs
function hilbert(x, named) end
Signal.hilbert = hilbert

---@class latency.Arguments
---@field x? Value # the input (number or signal)
---@field time? number # how late x is (number, in seconds, 0 to 3600)
---@field name? string # its identity across reloads

---Stands for x, and states that it is late.
---
---It adds no delay. `instanter check` reports the time, and a plugin tells its host, as they do for `oversample` and `limiter`.
---@param x Value # the input (number or signal)
---@param time number # how late x is (number, in seconds, 0 to 3600)
---@param named? latency.Arguments
---@return Signal
---@overload fun(named: latency.Arguments): Signal
---@overload fun(x: Value, named: latency.Arguments): Signal
function latency(x, time, named) end
Signal.latency = latency

---@class limiter.Arguments
---@field x? Value # the input (signal or list of channels)
---@field ceiling? Value # the highest level of a sample (number or signal, in dB, -200 to 200; default 0)
---@field lookahead? number # its latency (number, in seconds, 0 to 1; default 0.005; by name only)
---@field release? Value # until the gain is back (number or signal, in seconds, at least 0; default 0.4; by name only)
---@field name? string # its identity across reloads

---Lets no sample pass a ceiling.
---
---It delays x by `lookahead`, and brings the gain down over that time, so a peak is not clipped. What stays under the ceiling is only delayed. A list of channels shares one gain. `instanter check` states the latency.
---@param x Value # the input (signal or list of channels)
---@param ceiling? Value # the highest level of a sample (number or signal, in dB, -200 to 200; default 0)
---@param named? limiter.Arguments
---@return Signal
---@overload fun(named: limiter.Arguments): Signal
---@overload fun(x: Value, named: limiter.Arguments): Signal
function limiter(x, ceiling, named) end
Signal.limiter = limiter

---@class probe.Arguments
---@field x? Value # the input (number or signal)
---@field name? string # its label (string)

---Stands for x, and shows it on the panel.
---
---With no panel it costs nothing.
---@param x Value # the input (number or signal)
---@param name string # its label (string)
---@param named? probe.Arguments
---@return Signal
---@overload fun(named: probe.Arguments): Signal
---@overload fun(x: Value, named: probe.Arguments): Signal
function probe(x, name, named) end
Signal.probe = probe

---@class reverb.Arguments
---@field x? Value # the input; channels go to its left and right in turn (signal or list of channels)
---@field time? Value # of a fall by 60 dB (number or signal, in seconds, 0.05 to 1000)
---@field damping? Value # at 5 kHz the time is (1 − 0.9·damping) × `time` (number or signal, 0 to 1; default 0.5; by name only)
---@field size? number # scales the delays, which are 16 to 220 ms (number, 0.1 to 4; default 1; by name only)
---@field name? string # its identity across reloads

---Stereo reverberation, with no dry signal.
---
---Gives a list of two channels. The input is diffused, and then goes round 16 delays that feed each other. With no `damping`, every frequency falls by 60 dB in `time`, and for a time of 1 s or more noise comes out within 3 dB of its level.
---@param x Value # the input; channels go to its left and right in turn (signal or list of channels)
---@param time Value # of a fall by 60 dB (number or signal, in seconds, 0.05 to 1000)
---@param named? reverb.Arguments
---@return Signal
---@overload fun(named: reverb.Arguments): Signal
---@overload fun(x: Value, named: reverb.Arguments): Signal
function reverb(x, time, named) end
Signal.reverb = reverb

---@class shift.Arguments
---@field x? Value # the input (number or signal)
---@field hz? Value # the shift; under 0 it is down (number or signal, in Hz)
---@field name? string # its identity across reloads

---Frequency shifter: adds the same number of Hz to each partial.
---
---re·cos θ − im·sin θ, where re and im are from `hilbert` and θ turns `hz` times a second. Over the band of `hilbert`, the image is at least 63 dB down.
---@param x Value # the input (number or signal)
---@param hz Value # the shift; under 0 it is down (number or signal, in Hz)
---@param named? shift.Arguments
---@return Signal
---@overload fun(named: shift.Arguments): Signal
---@overload fun(x: Value, named: shift.Arguments): Signal
function shift(x, hz, named) end
Signal.shift = shift

---@class circuit.Arguments
---@field x? Value # the input, in volts (signal or list of channels)
---@field netlist? string # a path beside the patch or, if it holds a line break, the text (string)
---@field input? any # the source that x replaces: by default `Vin`, else the only one with a SIN, AC or file drive. A list of names takes a list of signals (name or list; by name only)
---@field output? any # the node whose voltage is returned, or a list of them: by default `out`, `output` or `vout` (name or list; by name only)
---@field set? any # numbers or signals for `.param`s, for R, C, L, V and I by their names, and for KiCad's pots (table; by name only)
---@field name? string # its identity across reloads

---Runs a SPICE netlist.
---
---x, in volts, replaces one of the netlist's sources, and the result is a node's voltage, DC included. It starts at its operating point. It reads R, C, L, K, V, I, E, F, G, H, B, D, Q, J, M, S, W, X and KiCad's pots, as ngspice defines them. These parts need no definition: the diodes 1N4148, 1N914, 1N4001, 1N34A and LED (red); the transistors 2N3904, 2N3906, 2N5088 and BC547; the FETs J201, 2N5457 and 2N7000; `X plus minus high low out opamp`, or `X minus plus out opamp` with no supplies; and `X plate grid cathode 12AX7` or 12AU7.
---@param x Value # the input, in volts (signal or list of channels)
---@param netlist string # a path beside the patch or, if it holds a line break, the text (string)
---@param named? circuit.Arguments
---@return Signal
---@overload fun(named: circuit.Arguments): Signal
---@overload fun(x: Value, named: circuit.Arguments): Signal
function circuit(x, netlist, named) end
Signal.circuit = circuit
