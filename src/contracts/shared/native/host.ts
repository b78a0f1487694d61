import { near } from "near-sdk-js";
import { type ByteString, fromUint8Array, toUint8Array } from "./bytes";

/** The host functions that the SDK binds but does not wrap. */
declare const env: {
  promise_result(index: number, register: number): bigint;
  register_len(register: number): bigint;
  read_register(register: number): Uint8Array;
};

const PROMISE_SUCCEEDED = 1n;

export function readStorage(key: ByteString): ByteString | null {
  const value = near.storageReadRaw(toUint8Array(key));
  return value === null ? null : fromUint8Array(value);
}

export function writeStorage(key: ByteString, value: ByteString): void {
  near.storageWriteRaw(toUint8Array(key), toUint8Array(value));
}

export function removeStorage(key: ByteString): void {
  near.storageRemoveRaw(toUint8Array(key));
}

/** Removes a value and returns it, for the price of the removal alone. */
export function takeStorage(key: ByteString): ByteString | null {
  return near.storageRemoveRaw(toUint8Array(key)) ? fromUint8Array(near.storageGetEvictedRaw()) : null;
}

export function hasStorage(key: ByteString): boolean {
  return near.storageHasKeyRaw(toUint8Array(key));
}

export function inputBytes(): ByteString {
  return fromUint8Array(near.inputRaw());
}

/** The curve's byte, then the key. */
export function signerKey(): ByteString {
  return fromUint8Array(near.signerAccountPk());
}

export function sha256(bytes: ByteString): ByteString {
  return fromUint8Array(near.sha256(toUint8Array(bytes)));
}

export function returnBytes(bytes: ByteString): void {
  near.valueReturnRaw(toUint8Array(bytes));
}

export function logText(utf8Bytes: ByteString): void {
  near.logUtf8(toUint8Array(utf8Bytes));
}

/** What a promise returned; null if it failed; undefined if it succeeded with more than `maxBytes`, left unread. */
export function promiseOutcome(index: number, maxBytes: number): ByteString | null | undefined {
  if (env.promise_result(index, 0) !== PROMISE_SUCCEEDED) return null;
  return Number(env.register_len(0)) > maxBytes ? undefined : fromUint8Array(env.read_register(0));
}
