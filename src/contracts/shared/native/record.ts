// A stored format: docs/compiler.md specifies it, and no byte of it may change meaning.
import { assertBytes, type ByteString } from "./bytes";
import { MAX_U128 } from "./syntax";

/** Numbers are safe unsigned integers, and bigints fit 128 bits unsigned. */
export type RecordValue = null | boolean | number | bigint | string | readonly RecordValue[];

// A value starts with a tag. The first five are the starts of ranges, and carry a value or a length.
const SMALL_NUMBER = 0x00;
const SHORT_STRING = 0x40;
const SHORT_ARRAY = 0xc0;
const BIGINT = 0xe0;
const NUMBER = 0xf1;
const NULL = 0xf8;
const FALSE = 0xf9;
const TRUE = 0xfa;
const LONG_STRING = 0xfb;
const WIDE_STRING = 0xfc;
const LONG_ARRAY = 0xfd;

const MAX_DEPTH = 64;
const byte = (code: number): ByteString => String.fromCharCode(code);

/**
 * Encodes the fields that the template names, in its order. The first is the format's version and is always written;
 * any other takes no space while it equals the template's value.
 */
export function packRecord<T extends object>(record: T, template: T): ByteString {
  const [versionField, ...fields] = Object.keys(template) as (keyof T)[];
  if (versionField === undefined) throw new TypeError("A template needs a version field");
  const present: number[] = [0];
  let values = "";
  fields.forEach((field, index) => {
    if (isSame(record[field], template[field])) return;
    const group = Math.floor(index / 7);
    while (present.length <= group) present.push(0);
    present[group] = (present[group] ?? 0) | (1 << (index % 7));
    values += packValue(record[field], 0);
  });
  const bitmap = present.map((bits, group) => byte(group < present.length - 1 ? bits | 0x80 : bits)).join("");
  return packValue(record[versionField], 0) + bitmap + values;
}

/** Throws if the bytes are damaged, or hold a field that the template lacks. */
export function unpackRecord<T extends object>(bytes: ByteString, template: T): T {
  assertBytes(bytes);
  const [versionField, ...fields] = Object.keys(template) as (keyof T)[];
  if (versionField === undefined) throw new TypeError("A template needs a version field");
  const reader = new RecordReader(bytes);
  const record = { [versionField]: reader.value(0) } as Record<keyof T, unknown>;
  const present = reader.bitmap();
  if (present.includes(true, fields.length)) throw damaged();
  fields.forEach((field, index) => {
    record[field] = present[index] ? reader.value(0) : copyOf(template[field]);
  });
  if (!reader.isAtEnd()) throw damaged();
  return record as T;
}

function isSame(value: unknown, other: unknown): boolean {
  if (!Array.isArray(value) || !Array.isArray(other)) return value === other;
  return value.length === other.length && other.every((item, index) => isSame(value[index], item));
}

function copyOf(value: unknown): unknown {
  return Array.isArray(value) ? value.map(copyOf) : value;
}

function packValue(value: unknown, depth: number): ByteString {
  if (value === null) return byte(NULL);
  if (typeof value === "boolean") return byte(value ? TRUE : FALSE);
  if (typeof value === "string") return packString(value);
  if (typeof value === "number" && Number.isSafeInteger(value) && value >= 0) {
    if (value < SHORT_STRING) return byte(SMALL_NUMBER + value);
    const digits = littleEndian(BigInt(value));
    return byte(NUMBER + digits.length - 1) + digits;
  }
  if (typeof value === "bigint" && value >= 0n && value <= MAX_U128) {
    const digits = littleEndian(value);
    return byte(BIGINT + digits.length) + digits;
  }
  if (Array.isArray(value) && depth < MAX_DEPTH) {
    const { length } = value;
    const head = length < BIGINT - SHORT_ARRAY ? byte(SHORT_ARRAY + length) : byte(LONG_ARRAY) + varint(length);
    return head + Array.from(value, (item) => packValue(item, depth + 1)).join("");
  }
  throw new TypeError("A record cannot hold this value");
}

function packString(text: string): ByteString {
  const { length } = text;
  if (!/[\u0100-\uffff]/.test(text)) {
    return (
      (length < SHORT_ARRAY - SHORT_STRING ? byte(SHORT_STRING + length) : byte(LONG_STRING) + varint(length)) + text
    );
  }
  let bytes = byte(WIDE_STRING) + varint(length);
  for (let i = 0; i < length; i++) bytes += varint(text.charCodeAt(i));
  return bytes;
}

function littleEndian(value: bigint): ByteString {
  const hex = value === 0n ? "" : value.toString(16);
  let bytes = "";
  for (let end = hex.length; end > 0; end -= 2) bytes += byte(parseInt(hex.substring(end - 2, end), 16));
  return bytes;
}

function varint(value: number): ByteString {
  return value < 0x80 ? byte(value) : byte((value & 0x7f) | 0x80) + varint(value >>> 7);
}

const damaged = () => new TypeError("The record is damaged or newer than its template");

class RecordReader {
  private position = 0;

  constructor(private readonly bytes: ByteString) {}

  isAtEnd(): boolean {
    return this.position === this.bytes.length;
  }

  bitmap(): boolean[] {
    const present: boolean[] = [];
    for (let bits = 0x80; bits >= 0x80;) {
      bits = this.byte();
      for (let bit = 1; bit < 0x80; bit <<= 1) present.push((bits & bit) !== 0);
    }
    return present;
  }

  value(depth: number): RecordValue {
    const tag = this.byte();
    if (tag < SHORT_STRING) return tag - SMALL_NUMBER;
    if (tag < SHORT_ARRAY) return this.take(tag - SHORT_STRING);
    if (tag < BIGINT) return this.array(tag - SHORT_ARRAY, depth);
    if (tag < NUMBER) return this.unsigned(tag - BIGINT);
    if (tag < NULL) return this.number(tag - NUMBER + 1);
    if (tag === NULL) return null;
    if (tag === FALSE || tag === TRUE) return tag === TRUE;
    if (tag === LONG_STRING) return this.take(this.varint());
    if (tag === WIDE_STRING) return this.wideString(this.varint());
    if (tag === LONG_ARRAY) return this.array(this.varint(), depth);
    throw damaged();
  }

  private array(length: number, depth: number): RecordValue[] {
    if (depth >= MAX_DEPTH) throw damaged();
    const items: RecordValue[] = [];
    while (items.length < length) items.push(this.value(depth + 1));
    return items;
  }

  private wideString(length: number): string {
    let text = "";
    while (text.length < length) {
      const unit = this.varint();
      if (unit > 0xffff) throw damaged();
      text += String.fromCharCode(unit);
    }
    return text;
  }

  private number(length: number): number {
    const value = Number(this.unsigned(length));
    if (!Number.isSafeInteger(value)) throw damaged();
    return value;
  }

  private unsigned(length: number): bigint {
    let hex = "";
    for (let i = 0; i < length; i++) hex = (256 + this.byte()).toString(16).slice(1) + hex;
    return BigInt(`0x0${hex}`);
  }

  private varint(): number {
    for (let value = 0, shift = 0; shift < 28; shift += 7) {
      const bits = this.byte();
      value |= (bits & 0x7f) << shift;
      if (bits < 0x80) return value;
    }
    throw damaged();
  }

  private byte(): number {
    if (this.isAtEnd()) throw damaged();
    return this.bytes.charCodeAt(this.position++);
  }

  private take(length: number): ByteString {
    if (length > this.bytes.length - this.position) throw damaged();
    return this.bytes.slice(this.position, (this.position += length));
  }
}
