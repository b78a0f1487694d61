// The start of the interpreter: sets up a frame for the call, or resumes a generator's.

ctx = caller_ctx;
p = OBJECT(func_obj);
if (flags == JS_CALL_FLAG_BYTECODE) {
  b = JS_VALUE_GET_PTR(func_obj);
  goto new_frame;
} else if (unlikely(TAG(func_obj) != JS_TAG_OBJECT)) {
  if (!(flags & JS_CALL_FLAG_GENERATOR)) return JS_ThrowTypeError(ctx, "not a function");
  JSAsyncFunctionState *generator = JS_VALUE_GET_PTR(func_obj);
  sf = &generator->frame;
  p = OBJECT(sf->cur_func);
  b = p->u.func.function_bytecode;
  arg_buf = sf->arg_buf;
  var_buf = sf->var_buf;
  sp = sf->cur_sp;
  sf->cur_sp = NULL;
  pc = sf->cur_pc;
  // Jumping into the loop from here would make the compiler test a flag on the way into every call.
  static const uint8_t rethrow = OP_rethrow;
  if (generator->throw_flag) pc = &rethrow;
  stack_buf = var_buf + b->var_count;
} else if (unlikely(p->class_id != JS_CLASS_BYTECODE_FUNCTION)) {
  JSClassCall *call = rt->class_array[p->class_id].call;
  return call ? call(ctx, func_obj, this_obj, argc, argv, flags) : JS_ThrowTypeError(ctx, "not a function");
} else {
  b = p->u.func.function_bytecode;
new_frame:;
  // The frame, then room for a copy of the arguments, the variables and the operands.
  size_t size = sizeof(JSStackFrame) + (b->arg_count + b->var_count + b->stack_size) * sizeof(JSValue);
  if (unlikely((uintptr_t)__builtin_frame_address(0) < rt->stack_limit + size)) return JS_ThrowStackOverflow(ctx);
  sf = alloca(size);
  sp = (JSValue *)(sf + 1);
  arg_buf = argv;
  if (argc < b->arg_count || (flags & JS_CALL_FLAG_COPY_ARGV)) {
    arg_buf = sp;
    for (i = 0; i < b->arg_count; i++) *sp++ = i < argc ? argv[i] : JS_UNDEFINED;
  }
  var_buf = sp;
  for (stack_buf = sp + b->var_count; sp < stack_buf; sp++) *sp = JS_UNDEFINED;
  sf->cur_func = func_obj;
  sf->arg_buf = arg_buf;
  sf->var_buf = var_buf;
  init_list_head(&sf->var_ref_list);
  pc = b->byte_code_buf;
}
local_buf = var_buf;
var_refs = p->u.func.var_refs;
