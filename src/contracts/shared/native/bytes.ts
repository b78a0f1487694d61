import { bytes as latin1Array, str as latin1String } from "near-sdk-js";

/** Bytes held in a string, one character from 0 to 255 per byte. ASCII text is its own ByteString. */
export type ByteString = string;

export function assertBytes(bytes: ByteString): void {
  if (typeof bytes !== "string" || /[\u0100-\uffff]/.test(bytes)) throw new TypeError("Expected a byte string");
}

export function toUint8Array(bytes: ByteString): Uint8Array {
  const array = latin1Array(bytes);
  // The SDK answers a character above 255 with an empty array.
  if (typeof bytes !== "string" || array.length !== bytes.length) throw new TypeError("Expected a byte string");
  return array;
}

export function fromUint8Array(array: Uint8Array): ByteString {
  return latin1String(array);
}

/** Null unless every item is an integer from 0 to 255. */
export function bytesFromNumbers(list: readonly unknown[]): ByteString | null {
  if (!Array.isArray(list)) return null;
  const array = new Uint8Array(list.length);
  for (let i = 0; i < list.length; i++) {
    const item: unknown = list[i];
    if (typeof item !== "number" || item !== (item & 0xff)) return null;
    array[i] = item;
  }
  return fromUint8Array(array);
}
