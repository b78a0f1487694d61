import type { Call, HostFunction, HostFunctions } from "../call";
import { hostError } from "../errors";

/** Above this many bytes a value is stored apart from its key, and costs more to read. */
const LARGE_VALUE_BYTES = 4000;

function readKey(call: Call, length: bigint, pointer: bigint): Buffer {
  const key = call.readBytes(length, pointer);
  const limit = call.limits.max_length_storage_key;
  if (key.length > limit) throw hostError("KeyLengthExceeded", { length: key.length, limit });
  return key;
}

/** Sets or removes a record, and leaves its old value in a register. Returns whether it had one. */
function replace(call: Call, key: Buffer, value: Buffer | undefined, register: bigint): boolean {
  const { storage } = call.context;
  const old = storage.get(key);
  if (call.options.trieNodes > 0) {
    call.gas.pay("touching_trie_node", call.options.trieNodes);
    if (old) call.gas.pay(value ? "storage_write_evicted_byte" : "storage_remove_ret_value_byte", old.length);
  }
  storage.set(key, value);
  const overhead = key.length + call.config.transaction_costs.storage_usage_config.num_extra_bytes_record;
  call.storageUsage += (value ? overhead + value.length : 0) - (old ? overhead + old.length : 0);
  if (old) call.writeRegister(register, old);
  return old !== undefined;
}

const deprecated =
  (name: string): HostFunction =>
  () => {
    throw hostError("Deprecated", { method_name: name });
  };

export const storageFunctions: HostFunctions = {
  storage_write(call, keyLength, keyPointer, valueLength, valuePointer, register) {
    call.begin("storage_write");
    call.gas.pay("storage_write_base");
    const key = readKey(call, keyLength, keyPointer);
    const value = call.readBytes(valueLength, valuePointer);
    const limit = call.limits.max_length_storage_value;
    if (value.length > limit) throw hostError("ValueLengthExceeded", { length: value.length, limit });
    call.gas.pay("storage_write_key_byte", key.length);
    call.gas.pay("storage_write_value_byte", value.length);
    return replace(call, key, value, register);
  },
  storage_remove(call, keyLength, keyPointer, register) {
    call.begin("storage_remove");
    call.gas.pay("storage_remove_base");
    const key = readKey(call, keyLength, keyPointer);
    call.gas.pay("storage_remove_key_byte", key.length);
    return replace(call, key, undefined, register);
  },
  storage_read(call, keyLength, keyPointer, register) {
    call.begin();
    call.gas.pay("storage_read_base");
    const key = readKey(call, keyLength, keyPointer);
    call.gas.pay("storage_read_key_byte", key.length);
    const value = call.context.storage.get(key);
    if (!value) return false;
    call.gas.pay("storage_read_value_byte", value.length);
    if (value.length > LARGE_VALUE_BYTES) call.gas.payFor("storage_large_read_overhead", value.length);
    call.writeRegister(register, value);
    return true;
  },
  storage_has_key(call, keyLength, keyPointer) {
    call.begin();
    call.gas.pay("storage_has_key_base");
    const key = readKey(call, keyLength, keyPointer);
    call.gas.pay("storage_has_key_byte", key.length);
    return call.context.storage.get(key) !== undefined;
  },
  storage_iter_prefix: deprecated("storage_iter_prefix"),
  storage_iter_range: deprecated("storage_iter_range"),
  storage_iter_next: deprecated("storage_iter_next"),
};
