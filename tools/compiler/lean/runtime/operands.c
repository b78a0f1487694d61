// Build time: follows a value on a function's operand stack to the instruction that uses it.

enum { NOWHERE = -1 };

// What is known of the instruction at one position of a function.
typedef struct Note {
  // The earliest instruction that jumps here. Only a loop's start has -1.
  int entered_from;
  // The values above the one that is being followed, as a jump leaves them. `follower` says which search wrote it.
  int depth, follower;
  // What bytecode.c makes of it.
  BOOL is_rewritten;
  int new_position, new_size;
  uint8_t new_bytes[12];
} Note;

static const JSOpCode *describe(const uint8_t *instruction) { return &short_opcode_info(*instruction); }

static int next_position(JSFunctionBytecode *function, int at) {
  return at + describe(function->byte_code_buf + at)->size;
}

#define EACH_POSITION(at, function) for (int at = 0; at < function->byte_code_len; at = next_position(function, at))

static int jump_target(JSFunctionBytecode *function, int at) {
  const uint8_t *instruction = function->byte_code_buf + at;
  switch (describe(instruction)->fmt) {
    case OP_FMT_label8: return at + 1 + get_i8(instruction + 1);
    case OP_FMT_label16: return at + 1 + get_i16(instruction + 1);
    case OP_FMT_label: return at + 1 + get_i32(instruction + 1);
    default: return NOWHERE;
  }
}

static void reset_notes(JSFunctionBytecode *function) {
  if (!function->notes) function->notes = allocate(function->byte_code_len * sizeof(Note));
  EACH_POSITION(at, function) function->notes[at] = (Note){.entered_from = INT32_MAX, .follower = NOWHERE};
  EACH_POSITION(at, function) {
    int target = jump_target(function, at);
    if (target == NOWHERE) continue;
    int *from = &function->notes[target].entered_from;
    *from = min_int(*from, target > at ? at : -1);
  }
}

static int pop_count(const uint8_t *instruction) {
  const JSOpCode *info = describe(instruction);
  if (info->fmt == OP_FMT_npop || info->fmt == OP_FMT_npop_u16) return info->n_pop + get_u16(instruction + 1);
  return info->n_pop + (info->fmt == OP_FMT_npopx ? *instruction - OP_call0 : 0);
}

// These leave the function, or reach further into the stack than their description says.
static BOOL ends_search(int opcode) {
  switch (opcode) {
    case OP_return:
    case OP_return_undef:
    case OP_return_async:
    case OP_throw:
    case OP_throw_error:
    case OP_catch:
    case OP_gosub:
    case OP_ret:
    case OP_yield:
    case OP_yield_star:
    case OP_for_of_start:
    case OP_for_of_next:
    case OP_for_in_start:
    case OP_copy_data_properties: return TRUE;
    default: return FALSE;
  }
}

// The next instruction to touch the value that the one at `start` leaves on top, and how many values then lie above
// it. NOWHERE, unless every way from `start` leads there and no other way does.
static int find_user(JSFunctionBytecode *function, int start, int *values_above) {
  int depth = 0, furthest_jump = start;
  BOOL follows_goto = FALSE;
  for (int at = next_position(function, start); at < function->byte_code_len; at = next_position(function, at)) {
    const uint8_t *instruction = function->byte_code_buf + at;
    Note *note = &function->notes[at];
    if (note->entered_from < start || (follows_goto && note->follower != start)) break;
    if (follows_goto) depth = note->depth;
    if (pop_count(instruction) > depth) return *values_above = depth, furthest_jump <= at ? at : NOWHERE;
    if (ends_search(*instruction)) break;
    depth += describe(instruction)->n_push - pop_count(instruction);
    follows_goto = *instruction == OP_goto || *instruction == OP_goto8 || *instruction == OP_goto16;
    int target = jump_target(function, at);
    if (target == NOWHERE) continue;
    if (target <= at) break;
    function->notes[target].depth = depth;
    function->notes[target].follower = start;
    furthest_jump = max_int(furthest_jump, target);
  }
  return NOWHERE;
}
