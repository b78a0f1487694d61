import bs58 from "bs58";
import type { AccessKey, Action, Delegate } from "./actions";
import { BorshReader, DecodeError } from "./borsh-reader";
import { type Hash, sha256 } from "./hash";
import { type PublicKey, SCHEMES } from "./keys";

export interface Transaction {
  hash: Hash;
  signerId: string;
  publicKey: PublicKey;
  nonce: bigint;
  receiverId: string;
  blockHash: Hash;
  actions: Action[];
  signature: Buffer;
  signedDigest: Buffer;
  size: number;
}

/** 2^30 + 366: keeps a signed delegate action from passing for any other message (NEP-461). */
const DELEGATE_PREFIX = Buffer.from("6e010040", "hex");

export function decodeTransaction(bytes: Buffer): Transaction {
  // The original format opens with a short length, so its second byte is zero.
  if (bytes[0] === 1 && bytes[1]) throw new DecodeError("version 1 transactions are not implemented in localnet");
  const reader = new BorshReader(bytes);
  const body = {
    signerId: reader.accountId(),
    publicKey: readTagged(reader, "keyBytes"),
    nonce: reader.u64(),
    receiverId: reader.accountId(),
    blockHash: bs58.encode(reader.fixed(32)),
    actions: reader.list(() => readAction(reader, true)),
  };
  const size = reader.offset;
  const signedDigest = sha256(bytes.subarray(0, size));
  const signature = readTagged(reader, "signatureBytes");
  if (reader.offset !== bytes.length) throw new DecodeError("Not all bytes read");
  return { ...body, signature, signedDigest, size, hash: bs58.encode(signedDigest) };
}

function readTagged(reader: BorshReader, length: "keyBytes" | "signatureBytes"): Buffer {
  const tag = reader.u8();
  const scheme = SCHEMES[tag];
  if (!scheme) throw new DecodeError(`unknown key type ${tag}`);
  return Buffer.concat([Buffer.of(tag), reader.fixed(scheme[length])]);
}

function readAction(reader: BorshReader, mayDelegate: boolean): Action {
  const tag = reader.u8();
  switch (tag) {
    case 0:
      return { type: "CreateAccount" };
    case 1:
      return { type: "DeployContract", code: reader.bytes() };
    case 2:
      return {
        type: "FunctionCall",
        method: reader.string(),
        args: reader.bytes(),
        gas: Number(reader.u64()),
        deposit: reader.u128(),
      };
    case 3:
      return { type: "Transfer", deposit: reader.u128() };
    case 4:
      return { type: "Stake", stake: reader.u128(), publicKey: readTagged(reader, "keyBytes") };
    case 5:
      return { type: "AddKey", publicKey: readTagged(reader, "keyBytes"), accessKey: readAccessKey(reader) };
    case 6:
      return { type: "DeleteKey", publicKey: readTagged(reader, "keyBytes") };
    case 7:
      return { type: "DeleteAccount", beneficiaryId: reader.accountId() };
    case 8:
      if (!mayDelegate) throw new DecodeError("a delegate action cannot hold another");
      return readDelegate(reader);
    case 9:
      return { type: "DeployGlobalContract", code: reader.bytes(), by: reader.flag() ? "account" : "hash" };
    case 10:
      return {
        type: "UseGlobalContract",
        contract: reader.flag()
          ? { by: "account", id: reader.accountId() }
          : { by: "hash", id: bs58.encode(reader.fixed(32)) },
      };
    default:
      throw new DecodeError(`action ${tag} is not implemented in localnet`);
  }
}

function readAccessKey(reader: BorshReader): AccessKey {
  const nonce = reader.u64();
  const tag = reader.u8();
  if (tag === 1) return { nonce, permission: "FullAccess" };
  if (tag !== 0) throw new DecodeError(`key permission ${tag} (gas keys) is not implemented in localnet`);
  const allowance = reader.flag() ? reader.u128() : null;
  return {
    nonce,
    permission: { allowance, receiverId: reader.string(), methodNames: reader.list(() => reader.string()) },
  };
}

function readDelegate(reader: BorshReader): Delegate {
  const start = reader.offset;
  const body = {
    senderId: reader.accountId(),
    receiverId: reader.accountId(),
    actions: reader.list(() => readAction(reader, false)),
    nonce: reader.u64(),
    maxBlockHeight: reader.u64(),
    publicKey: readTagged(reader, "keyBytes"),
  };
  const signedDigest = sha256(Buffer.concat([DELEGATE_PREFIX, reader.source.subarray(start, reader.offset)]));
  return { type: "Delegate", ...body, signedDigest, signature: readTagged(reader, "signatureBytes") };
}
