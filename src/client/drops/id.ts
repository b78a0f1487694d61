import { randomBytes } from "@noble/hashes/utils.js";

const LEAST_ID = 10n ** 15n;

/** An id of 16 digits. It stays below 2^53, because wallets and NFT series read a drop's id as a number. */
export const dropIdFrom = (bytes: Uint8Array): string =>
  `${LEAST_ID + (new DataView(bytes.buffer, bytes.byteOffset).getBigUint64(0) % (8n * LEAST_ID))}`;

export const newDropId = (): string => dropIdFrom(randomBytes(8));
