// Host functions on byte strings, without the SDK's detour through Uint8Array.

void HOST(promise_set_refund_to)(uint64_t batch, uint64_t account_length, uint64_t account);
void HOST(promise_batch_action_use_global_contract)(uint64_t batch, uint64_t hash_length, uint64_t hash);
void HOST(promise_batch_action_use_global_contract_by_account_id)(uint64_t batch, uint64_t account_length,
                                                                  uint64_t account);

#define REGISTER 0
#define PROMISE_SUCCEEDED 1
// A string as the host takes it: length, then address.
#define SPAN(string) (string)->len, (uintptr_t)(string)->u.str8

static JSValue throw_not_unsigned(JSContext *ctx) {
  return JS_ThrowTypeError(ctx, "Expected an unsigned bigint in range");
}

// Like BYTES and TEXT, these declare a variable from an argument, or throw.
#define UTF8(name, index)   \
  TEXT(name##_text, index); \
  JSString *name = encode_utf8(name##_text)
#define U64(name, index) \
  uint64_t name;         \
  if (JS_ToUint64Ext(ctx, &name, argv[index])) return throw_not_unsigned(ctx)
#define U128(name, index) \
  uint64_t name[2];       \
  if (!IS_BIG(argv[index]) || quickjs_to_u128(ctx, argv[index], name)) return throw_not_unsigned(ctx)

static JSValue register_bytes(uint32_t length) {
  JSString *bytes = new_narrow_string(length);
  if (length > 0) read_register(REGISTER, (uintptr_t)bytes->u.str8);
  return STRING_VALUE(bytes);
}

static JSValue whole_register(void) { return register_bytes(register_len(REGISTER)); }

HELPER(readStorage, 1) {
  BYTES(key, 0);
  return storage_read(SPAN(key), REGISTER) ? whole_register() : JS_NULL;
}

HELPER(writeStorage, 2) {
  BYTES(key, 0);
  BYTES(value, 1);
  storage_write(SPAN(key), SPAN(value), REGISTER);
  return JS_UNDEFINED;
}

HELPER(removeStorage, 1) {
  BYTES(key, 0);
  storage_remove(SPAN(key), REGISTER);
  return JS_UNDEFINED;
}

HELPER(takeStorage, 1) {
  BYTES(key, 0);
  return storage_remove(SPAN(key), REGISTER) ? whole_register() : JS_NULL;
}

HELPER(hasStorage, 1) {
  BYTES(key, 0);
  return JS_NewBool(ctx, storage_has_key(SPAN(key)) != 0);
}

// These cannot change during a call, so the host is asked once. No string has the value zero.
#define ASK_ONCE(host_function) \
  static JSValue answer;        \
  return answer ?: (host_function(REGISTER), answer = whole_register())

HELPER(inputBytes, 0) { ASK_ONCE(input); }
HELPER(signerKey, 0) { ASK_ONCE(signer_account_pk); }

HELPER(sha256, 1) {
  BYTES(bytes, 0);
  sha256(SPAN(bytes), REGISTER);
  return register_bytes(32);
}

HELPER(returnBytes, 1) {
  BYTES(bytes, 0);
  value_return(SPAN(bytes));
  return JS_UNDEFINED;
}

HELPER(logText, 1) {
  BYTES(bytes, 0);
  log_utf8(SPAN(bytes));
  return JS_UNDEFINED;
}

HELPER(promiseOutcome, 2) {
  U64(index, 0);
  double max_bytes;
  if (JS_ToFloat64(ctx, &max_bytes, argv[1])) return JS_EXCEPTION;
  if (promise_result(index, REGISTER) != PROMISE_SUCCEEDED) return JS_NULL;
  uint32_t length = register_len(REGISTER);
  return length > max_bytes ? JS_UNDEFINED : register_bytes(length);
}

HELPER(addFunctionCall, 5) {
  U64(batch, 0);
  UTF8(method, 1);
  BYTES(args, 2);
  U128(deposit, 3);
  U128(gas, 4);
  if (gas[1] != 0) return throw_not_unsigned(ctx);
  uint64_t weight = 0;
  if (argc > 5 && !JS_IsUndefined(argv[5]) && (!IS_BIG(argv[5]) || JS_ToUint64Ext(ctx, &weight, argv[5])))
    return throw_not_unsigned(ctx);
  promise_batch_action_function_call_weight(batch, SPAN(method), SPAN(args), (uintptr_t)deposit, gas[0], weight);
  return JS_UNDEFINED;
}

HELPER(addFunctionCallKey, 5) {
  U64(batch, 0);
  BYTES(key, 1);
  U128(allowance, 2);
  UTF8(receiver, 3);
  UTF8(methods, 4);
  promise_batch_action_add_key_with_function_call(batch, SPAN(key), 0, (uintptr_t)allowance, SPAN(receiver),
                                                  SPAN(methods));
  return JS_UNDEFINED;
}

HELPER(addFullAccessKey, 2) {
  U64(batch, 0);
  BYTES(key, 1);
  promise_batch_action_add_key_with_full_access(batch, SPAN(key), 0);
  return JS_UNDEFINED;
}

#define BATCH_ACTION(host_function, KIND) \
  U64(batch, 0);                          \
  KIND(operand, 1);                       \
  host_function(batch, SPAN(operand));    \
  return JS_UNDEFINED

HELPER(addDeleteKey, 2) { BATCH_ACTION(promise_batch_action_delete_key, BYTES); }
HELPER(addDeployContract, 2) { BATCH_ACTION(promise_batch_action_deploy_contract, BYTES); }
HELPER(setRefundTo, 2) { BATCH_ACTION(promise_set_refund_to, UTF8); }
HELPER(addUseGlobalContract, 2) { BATCH_ACTION(promise_batch_action_use_global_contract, BYTES); }
HELPER(addUseGlobalContractByAccount, 2) { BATCH_ACTION(promise_batch_action_use_global_contract_by_account_id, UTF8); }

// A name that starts with near_ replaces that function of the SDK's `near`.

HELPER(near_currentAccountId, 0) { ASK_ONCE(current_account_id); }
HELPER(near_predecessorAccountId, 0) { ASK_ONCE(predecessor_account_id); }
HELPER(near_signerAccountId, 0) { ASK_ONCE(signer_account_id); }

HELPER(near_promiseBatchCreate, 1) {
  UTF8(account, 0);
  return JS_NewBigUint64(ctx, promise_batch_create(SPAN(account)));
}

HELPER(near_promiseBatchThen, 2) {
  U64(earlier, 0);
  UTF8(account, 1);
  return JS_NewBigUint64(ctx, promise_batch_then(earlier, SPAN(account)));
}
