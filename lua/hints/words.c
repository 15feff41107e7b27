#include "lua/hints/words.h"

#include <ctype.h>
#include <string.h>

const char *line_at(const Load *load, Location where) {
  const char *text = NULL;
  for (uint32_t i = 0; where.file && i < load->scripts.count; i++)
    if (strcmp(load->scripts.items[i].path, where.file) == 0) text = load->scripts.items[i].text;
  for (uint32_t line = 1; text && line < where.line; line++) {
    text = strchr(text, '\n');
    if (text) text++;
  }
  return text ? text : "";
}

static const char *skip_blanks(const char *text) {
  for (;;) {
    if (isspace((unsigned char)*text)) {
      text++;
    } else if (strncmp(text, "--", 2) == 0) {
      text += strcspn(text, "\n");
    } else if (*text == '"' || *text == '\'') {
      text += 1 + strcspn(text + 1, *text == '"' ? "\"\n" : "'\n");
      if (*text) text++;
    } else {
      return text;
    }
  }
}

Word word_first(const char *text) {
  Word word = {skip_blanks(text), 0};
  while (isalnum((unsigned char)word.start[word.length]) || word.start[word.length] == '_')
    word.length++;
  if (word.length == 0 && *word.start) word.length = 1;
  return word;
}

Word word_next(Word word) { return word_first(word.start + word.length); }

static bool are_alike(Word a, Word b) {
  return a.length == b.length && strncmp(a.start, b.start, (size_t)a.length) == 0;
}

bool word_is(Word word, const char *text) {
  return are_alike(word, (Word){text, (int)strlen(text)});
}

bool word_is_assigned(Word word) {
  const Word next = word_next(word);
  return word_is(next, "=") && next.start[1] != '=';
}

Word word_defined_by_itself(const char *line) {
  const char *end = line + strcspn(line, "\n");
  Word assigned = {line, 0};
  int braces = 0;  // within them, `=` names an option
  for (Word word = word_first(line); word.start < end; word = word_next(word)) {
    braces += word_is(word, "{") - word_is(word, "}");
    if (braces <= 0 && word_is_assigned(word))
      assigned = word;
    else if (are_alike(word, assigned) && !word_is(word_next(word), "("))
      return word;
  }
  return (Word){line, 0};
}
