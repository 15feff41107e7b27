#include "nodes/aliases.h"

#include <string.h>
#include <strings.h>

// From Faust, SuperCollider, Csound, Pure Data and Max, and from plain speech.
static const struct {
  const char *node, *names;
} aliases[] = {
    {"sine", "osc oscil oscili poscil oscillator sinosc cycle lfo cosine"},
    {"saw", "sawtooth lfsaw vco vco2"},
    {"pulse", "square sqr squarewave rect pwm lfpulse"},
    {"triangle", "tri lftri"},
    {"phasor", "ramp"},
    {"noise", "white whitenoise white_noise rand"},
    {"lowpass", "lpf lp rlpf lop lores resonlp filter low_pass"},
    {"highpass", "hpf hp rhpf hip resonhp high_pass dcblock dcblocker leakdc"},
    {"bandpass", "bpf bp resonbp band_pass"},
    {"notch", "brf bandstop bandreject"},
    {"bell", "eq peak peaking peakeq"},
    {"ladder", "moog moogff moogladder moogvcf vcf"},
    {"resonator", "reson resonz ringz"},
    {"adsr", "env envelope envgen asr madsr"},
    {"decay", "perc"},
    {"smooth", "lag slew glide port portamento smoo line"},
    {"hold", "latch sah samphold sample_hold"},
    {"metro", "tick trig metronome"},
    {"seq", "sequence sequencer pseq dseq"},
    {"z1", "mem history delay1"},
    {"delay", "delayn delayl delayc fdelay vdelay"},
    {"comb", "echo combn combl combc"},
    {"diffuser", "allpassn allpassl allpassc"},
    {"reverb", "verb freeverb gverb reverbsc zita"},
    {"follow", "amplitude rms amp_follower"},
    {"compressor", "compander comp"},
    {"shift", "freqshift"},
    {"tanh", "distort distortion saturate overdrive drive softclip"},
    {"clip", "clamp limit"},
    {"mix", "sum"},
    {"pan", "pan2 panner"},
    {"db", "dbamp ampdb dbtoa db2linear"},
    {"todb", "atodb linear2db"},
    {"mtof", "midicps cpsmidinn midikey2hz"},
    {"choose", "select2 ifelse switch"},
    {"param", "hslider vslider slider knob"},
    {"input", "adc soundin mic"},
    {"sample", "playbuf diskin soundfile"},
};

const char *node_known_as(const char *name) {
  for (size_t i = 0; i < sizeof aliases / sizeof *aliases; i++) {
    for (const char *next = aliases[i].names; *next; next += *next == ' ') {
      const size_t length = strcspn(next, " ");
      if (length == strlen(name) && strncasecmp(next, name, length) == 0) return aliases[i].node;
      next += length;
    }
  }
  return NULL;
}
