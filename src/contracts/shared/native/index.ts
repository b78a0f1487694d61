// The helpers that the snapshot build replaces with C. What stands in this folder defines their behaviour, and is
// what a plain build runs. Import them from this module only: the replacement happens here.
export type { ByteString } from "./bytes";
export { bytesFromNumbers, fromUint8Array, toUint8Array } from "./bytes";
export { base58Decode, base58Encode, base64Decode, hexDecode, hexEncode, utf8Decode, utf8Encode } from "./encodings";
export { isAccountId, parseUnsigned } from "./syntax";
export { jsonMembers, parseJson, stringifyJson } from "./json";
export type { RecordValue } from "./record";
export { packRecord, unpackRecord } from "./record";
export {
  hasStorage,
  inputBytes,
  logText,
  promiseOutcome,
  readStorage,
  removeStorage,
  returnBytes,
  sha256,
  signerKey,
  takeStorage,
  writeStorage,
} from "./host";
export {
  addDeleteKey,
  addDeployContract,
  addFullAccessKey,
  addFunctionCall,
  addFunctionCallKey,
  addUseGlobalContract,
  addUseGlobalContractByAccount,
  setRefundTo,
} from "./actions";

/** False in a plain build, where `setRefundTo` and the global-contract actions throw. */
export const hasNativeHelpers = false as boolean;
