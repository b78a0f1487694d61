import bs58 from "bs58";
import { assertBytes, type ByteString, fromUint8Array, toUint8Array } from "./bytes";

const NOT_ASCII = /[\u0080-\uffff]/;
const SURROGATES = /[\ud800-\udbff][\udc00-\udfff]|[\ud800-\udfff]/g;
const MAX_BASE58_LENGTH = 8000;
const BASE64_DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

function assertBase58Length(value: string): void {
  if (value.length > MAX_BASE58_LENGTH) throw new RangeError("Too long for base58");
}

/** Null if the text has a character outside the alphabet. The cost is quadratic: bound the length first. */
export function base58Decode(text: string): ByteString | null {
  assertBase58Length(text);
  const array = NOT_ASCII.test(text) ? undefined : bs58.decodeUnsafe(text);
  return array === undefined ? null : fromUint8Array(array);
}

export function base58Encode(bytes: ByteString): string {
  assertBase58Length(bytes);
  return bs58.encode(toUint8Array(bytes));
}

/** A lone surrogate becomes U+FFFD, so the result is always valid UTF-8. */
export function utf8Encode(text: string): ByteString {
  if (!NOT_ASCII.test(text)) return text;
  return unescape(encodeURIComponent(text.replace(SURROGATES, (units) => (units.length === 2 ? units : "\ufffd"))));
}

/** Null unless the bytes are valid UTF-8. */
export function utf8Decode(bytes: ByteString): string | null {
  if (!NOT_ASCII.test(bytes)) return bytes;
  assertBytes(bytes);
  try {
    return decodeURIComponent(escape(bytes));
  } catch {
    return null;
  }
}

/** Lower case. */
export function hexEncode(bytes: ByteString): string {
  assertBytes(bytes);
  let text = "";
  for (let i = 0; i < bytes.length; i++) text += (256 + bytes.charCodeAt(i)).toString(16).slice(1);
  return text;
}

/** Either case. Null for an odd length or any other character. */
export function hexDecode(text: string): ByteString | null {
  if (text.length % 2 !== 0 || /[^0-9a-fA-F]/.test(text)) return null;
  let bytes = "";
  for (let i = 0; i < text.length; i += 2) bytes += String.fromCharCode(parseInt(text.slice(i, i + 2), 16));
  return bytes;
}

/** The standard alphabet, with correct padding or none. Null for anything else. */
export function base64Decode(text: string): ByteString | null {
  let length = text.length;
  if (length % 4 === 0 && text.endsWith("=")) length -= text.endsWith("==") ? 2 : 1;
  if (length % 4 === 1) return null;
  const array = new Uint8Array(Math.floor((length * 3) / 4));
  let bits = 0;
  for (let i = 0, written = 0; i < length; i++) {
    const digit = BASE64_DIGITS.indexOf(text.charAt(i));
    if (digit < 0) return null;
    bits = (bits << 6) | digit;
    if (i % 4 !== 0) array[written++] = bits >> (6 - 2 * (i % 4));
  }
  return fromUint8Array(array);
}
