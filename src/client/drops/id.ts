import { randomBytes } from "@noble/hashes/utils.js";

const LEAST_ID = 10n ** 15n;

/** A random id of 16 digits. It stays below 2^53, because wallets and NFT series read a drop's id as a number. */
export const newDropId = (): string =>
  `${LEAST_ID + (new DataView(randomBytes(8).buffer).getBigUint64(0) % (8n * LEAST_ID))}`;
