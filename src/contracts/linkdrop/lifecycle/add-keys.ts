// Adding the access keys of links.
import type { NearPromise } from "near-sdk-js";
import { thisAccount } from "../../shared/context";
import { formatKey, type Key } from "../../shared/keys";
import { addFunctionCallKey } from "../../shared/native";
import { withActions } from "../../shared/promises";
import { reportFailure } from "../callbacks";
import { LinkdropError } from "../errors";
import { emit } from "../events";
import { balanceOf, IN_FLIGHT, move } from "../ledger/ledger";
import { type Drop, dropIdText } from "../state/drops";
import { links } from "../state/links";
import { findTakenKey } from "./ended-keys";
import { keyMethods } from "./link-costs";

export function requireUnused(keys: Key[]): void {
  const isRepeated = keys.length > 1 && new Set(keys).size < keys.length;
  const used = isRepeated ? keys.find((key, index) => keys.indexOf(key) < index) : findTakenKey(keys);
  if (used === undefined) return;
  const facts = { public_key: formatKey(used) };
  const hasEnded = !isRepeated && links.get(used) === null;
  throw new LinkdropError("KeyInUse", hasEnded ? { ...facts, reason: "it was an earlier link's key" } : facts);
}

/** The one place that adds links' keys. To the protocol, no allowance is no limit, and no methods are all methods. */
export function withLinkKeys(promise: NearPromise, drop: Drop, keys: Key[], allowance: bigint): NearPromise {
  const methods = keyMethods(drop);
  if (allowance <= 0n || methods === "") throw new LinkdropError("InconsistentState", { allowance: `${allowance}` });
  const self = thisAccount();
  return withActions(promise, (batch) => {
    for (const key of keys) addFunctionCallKey(batch, key, allowance, self, methods);
  });
}

/** For a callback whose keys could not be added. It credits what was paid, and gives a promise that reports why. */
export function refundKeysNotAdded(drop: Drop, payer: string, paid: bigint, reason: string): NearPromise {
  move(IN_FLIGHT, balanceOf(payer), paid);
  const facts = { reason, credited: `${paid}` };
  emit("change_undone", { code: "KeysNotAdded", facts, drop_id: dropIdText(drop.id), account_id: payer });
  return reportFailure("KeysNotAdded", facts);
}
