import { isUtf8 } from "node:buffer";
import { type Call, type HostFunctions, U64_MAX } from "../call";
import { hostError, type VmError } from "../errors";

const roomLeft = (call: Call): number => call.limits.max_total_log_length - call.logBytes;

function tooLong(call: Call, added: bigint | number): VmError {
  const length = BigInt(call.logBytes) + BigInt(added);
  return hostError("TotalLogLengthExceeded", {
    length: length > U64_MAX ? U64_MAX : length,
    limit: call.limits.max_total_log_length,
  });
}

/** Text that ends in NUL is read, and paid for, one code unit at a time. */
function readToNul(call: Call, pointer: bigint, unitBytes: number): Buffer {
  let length = 0;
  while (call.read(pointer + BigInt(length), unitBytes).readUIntLE(0, unitBytes) !== 0) {
    length += unitBytes;
    if (length > roomLeft(call)) throw tooLong(call, length);
  }
  return call.window(pointer, length);
}

function readUtf8(call: Call, length: bigint, pointer: bigint): string {
  call.gas.pay("utf8_decoding_base");
  if (length !== U64_MAX && length > roomLeft(call)) throw tooLong(call, length);
  const bytes = length === U64_MAX ? readToNul(call, pointer, 1) : call.read(pointer, Number(length));
  call.gas.pay("utf8_decoding_byte", bytes.length);
  if (!isUtf8(bytes)) throw hostError("BadUTF8");
  return bytes.toString();
}

function readUtf16(call: Call, length: bigint, pointer: bigint): string {
  call.gas.pay("utf16_decoding_base");
  const bytes = length === U64_MAX ? readToNul(call, pointer, 2) : call.read(pointer, Number(length));
  if (bytes.length % 2 !== 0) throw hostError("BadUTF16");
  if (bytes.length > roomLeft(call)) throw tooLong(call, bytes.length);
  call.gas.pay("utf16_decoding_byte", bytes.length);
  const text = bytes.toString("utf16le");
  if (/\p{Surrogate}/u.test(text)) throw hostError("BadUTF16");
  return text;
}

function checkLogCount(call: Call): void {
  const limit = call.limits.max_number_logs;
  if (call.logs.length >= limit) throw hostError("NumberOfLogsExceeded", { limit });
}

function log(call: Call, message: string, freePrefix = ""): void {
  call.gas.payFor("log", Buffer.byteLength(message));
  const bytes = Buffer.byteLength(freePrefix + message);
  call.logBytes += bytes;
  if (roomLeft(call) < 0) throw tooLong(call, bytes);
  call.logs.push(freePrefix + message);
}

export const logFunctions: HostFunctions = {
  log_utf8(call, length, pointer) {
    call.begin();
    checkLogCount(call);
    log(call, readUtf8(call, length, pointer));
  },
  log_utf16(call, length, pointer) {
    call.begin();
    checkLogCount(call);
    log(call, readUtf16(call, length, pointer));
  },
  panic(call) {
    call.begin();
    throw hostError("GuestPanic", { panic_msg: "explicit guest panic" });
  },
  panic_utf8(call, length, pointer) {
    call.begin();
    throw hostError("GuestPanic", { panic_msg: readUtf8(call, length, pointer) });
  },
  /** AssemblyScript's panic. Each of its strings has its length in the four bytes before it. */
  abort(call, textPointer, filePointer, line, column) {
    call.begin();
    if (textPointer < 4n || filePointer < 4n) throw hostError("BadUTF16");
    checkLogCount(call);
    const lengthOf = (pointer: bigint): bigint => BigInt(call.read(pointer - 4n, 4).readUInt32LE());
    const [textLength, fileLength] = [lengthOf(textPointer), lengthOf(filePointer)];
    const [text, file] = [readUtf16(call, textLength, textPointer), readUtf16(call, fileLength, filePointer)];
    const message = `${text}, filename: "${file}" line: ${line} col: ${column}`;
    log(call, message, "ABORT: ");
    throw hostError("GuestPanic", { panic_msg: message });
  },
};
