// An account's own JSON text. Its storage is paid for to the byte, and paid back as the text shrinks.
import { type Args, asText, optional } from "../../shared/args";
import { caller, storageCost } from "../../shared/context";
import { invalidArgument, limitExceeded } from "../../shared/errors";
import { type ByteString, parseJson, utf8Encode } from "../../shared/native";
import { membersOf, toJson } from "../assets/call-arguments";
import { requireGas } from "../gas";
import { requireBalance } from "../ledger/balances";
import { balanceOf, payForStorage, receiveDeposit } from "../ledger/ledger";
import { PAYOUT_GAS, returnExcess } from "../ledger/payouts";
import { funderMetadata } from "../state/funder-metadata";
import { requireMayFund, requireNotFrozen } from "../state/settings";
import { LIMITS } from "../wire";

function asJson(value: unknown, name: string): ByteString {
  const json = utf8Encode(asText(value, name, LIMITS.funderMetadataBytes));
  if (parseJson(json) === undefined) throw invalidArgument(name, "JSON as text", value);
  return json;
}

function storedBytes(funder: string): number {
  const record = funderMetadata.get(funder);
  return record === null ? 0 : funderMetadata.sizeOf(funder, record);
}

/** Gives the bytes that this adds, which are negative if it frees some. */
function replaceMetadata(funder: string, json: ByteString | null): number {
  const before = storedBytes(funder);
  if (json === null) funderMetadata.remove(funder);
  else funderMetadata.save(funder, { version: 1, json });
  return storedBytes(funder) - before;
}

/** Sets the members of `change` in the stored object. Gives the bytes that this adds, for the caller to charge. */
export function addToMetadata(funder: string, change: unknown): number {
  const name = "change_user_metadata";
  const added = membersOf(asJson(change, name));
  const members = membersOf(funderMetadata.get(funder)?.json ?? "{}");
  if (added === null || members === null) {
    throw invalidArgument(name, "a JSON object, for stored metadata that is one too", change);
  }
  added.forEach((value, key) => members.set(key, value));
  const json = toJson(members);
  if (json.length > LIMITS.funderMetadataBytes) throw limitExceeded(name, LIMITS.funderMetadataBytes, json.length);
  return replaceMetadata(funder, json);
}

export function setFunderMetadata(args: Args): true {
  const funder = caller();
  const json = optional(args.metadata, "metadata", asJson);
  // Removing it takes NEAR back, which the owner cannot stop.
  if (json !== null) {
    requireNotFrozen();
    requireMayFund(funder);
  }
  const deposit = receiveDeposit(balanceOf(funder));
  const bytes = replaceMetadata(funder, json);
  requireBalance(funder, storageCost(bytes), "InsufficientDeposit");
  payForStorage(balanceOf(funder), bytes);
  requireGas(PAYOUT_GAS);
  // Freed NEAR leaves with the excess, since it may be too little to stake a balance's record.
  returnExcess(funder, deposit, storageCost(bytes));
  return true;
}
