export { Account, actions, readWasm } from "./account.js";
export { startChainWith } from "./cast.js";
export { startChain } from "./chain.js";
export { Ft, Linkdrop, Nft, Recorder, Rogue } from "./contracts.js";
export { keyFromSecret, newKey, newKeys } from "./keys.js";
export { CallError, Outcome } from "./outcome.js";
export { FIRST_RELEASE, RELEASES } from "./releases.js";
export { usesRealNode } from "./sandbox.js";
export { NEAR, near, ONE_YOCTO, TGAS } from "./units.js";
