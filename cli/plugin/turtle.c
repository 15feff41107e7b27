#include "cli/plugin/turtle.h"

#include <stdlib.h>
#include <strings.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define UNRESERVED LETTERS "0123456789-._~"

#define PREFIXES                                                \
  "@prefix atom: <http://lv2plug.in/ns/ext/atom#> .\n"          \
  "@prefix doap: <http://usefulinc.com/ns/doap#> .\n"           \
  "@prefix log: <http://lv2plug.in/ns/ext/log#> .\n"            \
  "@prefix lv2: <http://lv2plug.in/ns/lv2core#> .\n"            \
  "@prefix midi: <http://lv2plug.in/ns/ext/midi#> .\n"          \
  "@prefix props: <http://lv2plug.in/ns/ext/port-props#> .\n"   \
  "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"   \
  "@prefix units: <http://lv2plug.in/ns/extensions/units#> .\n" \
  "@prefix urid: <http://lv2plug.in/ns/ext/urid#> .\n\n"

const char *uri_escaped(Arena *arena, const char *name) {
  char *const escaped = NEW(arena, char, 3 * strlen(name) + 1);
  for (char *end = escaped; *name; name++)
    end += snprintf(end, 4, strchr(UNRESERVED, *name) ? "%c" : "%%%02X", (unsigned char)*name);
  return escaped;
}

bool uri_is_fit(const char *uri) {
  const size_t scheme = strspn(uri, LETTERS "0123456789+-.");
  return strspn(uri, LETTERS) > 0 && uri[scheme] == ':' && uri[scheme + 1] &&
         !uri[strspn(uri, UNRESERVED ":/?#[]@!$&'()*+,;=%")];
}

// The bytes of the character that starts here, or 0 if they are not UTF-8.
static size_t character_length(const unsigned char *text) {
  static const uint32_t least[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
  if (*text < 0x80) return 1;
  const size_t length = *text < 0xC0 || *text > 0xF7 ? 0 : *text < 0xE0 ? 2 : *text < 0xF0 ? 3 : 4;
  uint32_t code = *text & 0x7FU >> length;
  for (size_t i = 1; i < length; i++) {
    if ((text[i] & 0xC0) != 0x80) return 0;
    code = code << 6 | (text[i] & 0x3FU);
  }
  return code >= least[length] && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF) ? length : 0;
}

// Without its quotes. In a format for printf, a percent sign is doubled.
static void write_text(const char *text, bool is_format, FILE *stream) {
  for (const unsigned char *next = (const unsigned char *)text; *next;) {
    const size_t length = character_length(next);
    if (length == 0)
      fputs("\\uFFFD", stream);
    else if (*next < ' ' || *next == '"' || *next == '\\')
      fprintf(stream, "\\u%04X", *next);
    else if (*next == '%' && is_format)
      fputs("%%", stream);
    else
      fwrite(next, 1, length, stream);
    next += length ? length : 1;
  }
}

static void write_text_property(const char *property, const char *text, FILE *stream) {
  fprintf(stream, " ;\n    %s \"", property);
  write_text(text, false, stream);
  fputc('"', stream);
}

// The fewest digits that a host reads back as the same float.
static void write_number_property(const char *property, double number, FILE *stream) {
  char text[32];
  for (int digits = 6; digits <= 9; digits++) {
    snprintf(text, sizeof text, "%.*g", digits, (double)(float)number);
    if (strtof(text, NULL) == (float)number) break;
  }
  fprintf(stream, " ;\n    %s %s%s", property, text, strpbrk(text, ".e") ? "" : ".0");
}

// Hosts convert and display the units that LV2 names; any other they only print.
static void write_unit(const char *unit, FILE *stream) {
  static const struct {
    const char *ours, *theirs;
  } known[] = {
      {"Hz", "hz"},          {"kHz", "khz"},
      {"dB", "db"},          {"s", "s"},
      {"seconds", "s"},      {"ms", "ms"},
      {"%", "pc"},           {"bpm", "bpm"},
      {"beats", "beat"},     {"cents", "cent"},
      {"octaves", "oct"},    {"semitones", "semitone12TET"},
      {"degrees", "degree"}, {"frames", "frame"},
  };
  for (size_t i = 0; i < COUNT_OF(known); i++) {
    if (strcasecmp(unit, known[i].ours) != 0) continue;
    fprintf(stream, " ;\n    units:unit units:%s", known[i].theirs);
    return;
  }
  fputs(" ;\n    units:unit [ a units:Unit", stream);
  write_text_property("  rdfs:label", unit, stream);
  write_text_property("  units:symbol", unit, stream);
  fputs(" ;\n      units:render \"%f ", stream);
  write_text(unit, true, stream);
  fputs("\" ]", stream);
}

typedef struct {
  FILE *stream;
  uint32_t index;
} PortList;

static void begin_port(PortList *list, const char *classes, const char *symbol, const char *name) {
  fputs(list->index ? "\n  ] , [\n" : " ;\n  lv2:port [\n", list->stream);
  fprintf(list->stream, "    a %s ;\n    lv2:index %u", classes, list->index++);
  write_text_property("lv2:symbol", symbol, list->stream);
  write_text_property("lv2:name", name, list->stream);
}

static void write_audio_ports(PortList *list, uint32_t count, bool are_inputs) {
  for (uint32_t c = 1; c <= count; c++) {
    char symbol[32], name[32];
    snprintf(symbol, sizeof symbol, are_inputs ? INPUT_SYMBOL : OUTPUT_SYMBOL, c);
    snprintf(name, sizeof name, are_inputs ? "In %u" : "Out %u", c);
    begin_port(list,
               are_inputs ? "lv2:InputPort , lv2:AudioPort" : "lv2:OutputPort , lv2:AudioPort",
               symbol, name);
  }
}

static void write_param_port(PortList *list, const ParamPort *port) {
  begin_port(list, "lv2:InputPort , lv2:ControlPort", port->symbol, port->name);
  write_number_property("lv2:default", port->initial, list->stream);
  write_number_property("lv2:minimum", port->low, list->stream);
  write_number_property("lv2:maximum", port->high, list->stream);
  if (port->logarithmic) fputs(" ;\n    lv2:portProperty props:logarithmic", list->stream);
  if (port->unit && *port->unit) write_unit(port->unit, list->stream);
}

static const char *classes_of(const Ports *ports) {
  if (ports->inputs) return "lv2:Plugin";
  return ports->has_voices ? "lv2:Plugin , lv2:InstrumentPlugin"
                           : "lv2:Plugin , lv2:GeneratorPlugin";
}

void turtle_write_ports(const Design *design, FILE *stream) {
  const Ports *ports = &design->ports;
  fprintf(stream, BUNDLE_MARK PREFIXES "<%s>\n  a %s ;\n  doap:name \"", design->uri,
          classes_of(ports));
  write_text(design->name, false, stream);
  fputs("\" ;\n  lv2:optionalFeature lv2:hardRTCapable , urid:map , log:log", stream);

  PortList list = {.stream = stream};
  write_audio_ports(&list, ports->inputs, true);
  write_audio_ports(&list, ports->outputs, false);
  begin_port(&list, "lv2:OutputPort , lv2:ControlPort", LATENCY_SYMBOL, "Latency");
  fputs(
      " ;\n    lv2:designation lv2:latency ;\n    units:unit units:frame ;\n"
      "    lv2:portProperty lv2:reportsLatency , lv2:integer , props:notOnGUI",
      stream);
  if (ports->takes_midi) {
    // It is optional, so that hosts with no MIDI can run an effect whose params have a `cc`.
    begin_port(&list, "lv2:InputPort , atom:AtomPort", MIDI_SYMBOL, "MIDI");
    fputs(
        " ;\n    atom:bufferType atom:Sequence ;\n    atom:supports midi:MidiEvent ;\n"
        "    lv2:designation lv2:control ;\n    lv2:portProperty lv2:connectionOptional",
        stream);
  }
  for (uint32_t i = 0; i < ports->params.count; i++)
    write_param_port(&list, &ports->params.items[i]);
  fputs("\n  ] .\n", stream);
}

void turtle_write_manifest(const Design *design, FILE *stream) {
  fprintf(stream,
          BUNDLE_MARK
          "@prefix lv2: <http://lv2plug.in/ns/lv2core#> .\n"
          "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n\n"
          "<%s>\n  a lv2:Plugin ;\n  lv2:binary <" BINARY_FILE "> ;\n  rdfs:seeAlso <" PORTS_FILE
          "> .\n",
          design->uri);
}
