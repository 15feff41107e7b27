// Routines as C, for the compiler at run time and for `export`. Nothing of a patch enters it, not
// even its numbers.
#pragma once

#include "engine/lower/routine.h"

// What routines need before them. If it is `portable`, it also suits a compiler with no vectors.
void print_prelude(FILE *out, bool portable);

// One of the engine's own files, less its includes of the others, and with `entry` made static.
void print_own_text(FILE *out, const char *text, const char *entry);

// A routine's body, in braces. Only the engine needs `seams`.
void print_routine(FILE *out, const Routine *routine, bool seams);

// Reads back exactly.
void print_number(FILE *out, double number);

// The expression that gives an instruction's value, with `print_operand` for its operands.
typedef void OperandPrinter(FILE *out, void *context, Ref operand);
void print_expression(FILE *out, const Instruction *own, OperandPrinter *print_operand,
                      void *context);

static inline const char *type_name(uint8_t type) { return type == TYPE_ONE ? "one" : "vec"; }
