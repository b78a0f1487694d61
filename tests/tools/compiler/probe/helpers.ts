// The native helpers that need no host.
import * as native from "../../../../src/contracts/shared/native";

export const helpers = {
  base58Decode: native.base58Decode,
  base58Encode: native.base58Encode,
  base64Decode: native.base64Decode,
  bytesFromNumbers: native.bytesFromNumbers,
  hexDecode: native.hexDecode,
  hexEncode: native.hexEncode,
  isAccountId: native.isAccountId,
  jsonMembers: native.jsonMembers,
  packRecord: native.packRecord,
  parseJson: native.parseJson,
  parseUnsigned: native.parseUnsigned,
  stringifyJson: native.stringifyJson,
  unpackRecord: native.unpackRecord,
  utf8Decode: native.utf8Decode,
  utf8Encode: native.utf8Encode,
  stringifyNested: (depth: number) => native.stringifyJson(JSON.parse("[".repeat(depth) + "]".repeat(depth))),
  throughUint8Array: (bytes: string) => native.fromUint8Array(native.toUint8Array(bytes).reverse()),
  /** Changes a record that was read, to show that neither its template nor another record changes with it. */
  changeRecord(bytes: string, template: { version: number; list: unknown[]; extra?: number }) {
    const record = native.unpackRecord<typeof template>(bytes, Object.freeze(template));
    record.list.push(1);
    record.version++;
    record.extra = 1;
    return [record, template, native.unpackRecord(bytes, template)];
  },
};
