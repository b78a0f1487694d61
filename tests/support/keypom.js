// Keypom's own client, unmodified. It recognises only accounts from its own copy of the NEAR packages.
import { createRequire } from "node:module";

const requireAsKeypom = createRequire(createRequire(import.meta.url).resolve("@keypom/core"));

export const keypom = requireAsKeypom("@keypom/core");
export const { Near } = requireAsKeypom("@near-js/wallet-account");
export const { KeyPair } = requireAsKeypom("@near-js/crypto");

// The key store beside it is too old for the transactions that it signs.
export const { InMemoryKeyStore } = createRequire(requireAsKeypom.resolve("@near-js/wallet-account"))(
  "@near-js/keystores",
);
