// The events of a claim.
import { formatKey, type Key } from "../../shared/keys";
import type { ByteString } from "../../shared/native";
import { deliveryOf } from "../assets";
import { emit, emitKeypom } from "../events";
import type { Claim } from "../state/claims";
import { dropIdText } from "../state/drops";
import type { ClaimedAsset, Facts, Outcome, RefusalCode } from "../wire";

export function logRefusal(dropId: ByteString, key: Key, code: RefusalCode, facts: Facts): void {
  emit("claim_refused", { code, facts, drop_id: dropIdText(dropId), public_key: formatKey(key) });
}

function factsOf(claim: Claim, isCollectable: boolean) {
  const assets: ClaimedAsset[] = [];
  const outcomes: Outcome[] = [];
  if (claim.nearOutcome !== null && claim.near > 0n) {
    assets.push({ yoctonear: `${claim.near}` });
    outcomes.push(claim.nearOutcome);
  }
  for (const asset of claim.assets) {
    assets.push(deliveryOf(asset).toEvent(asset));
    outcomes.push(asset.status as Outcome);
  }
  return {
    drop_id: dropIdText(claim.dropId),
    public_key: formatKey(claim.key),
    key_id: claim.keyId,
    use: claim.useNumber,
    assets,
    outcomes,
    collectable: isCollectable || undefined,
  };
}

export function logClaim(claim: Claim, uses_remaining: number, isCollectable: boolean): void {
  const facts = factsOf(claim, isCollectable);
  if (claim.newKey === "") emitKeypom("claim", Object.assign(facts, { uses_remaining, account_id: claim.accountId }));
  else {
    const account = { uses_remaining, new_account_id: claim.accountId, new_public_key: formatKey(claim.newKey) };
    emitKeypom("create_account_and_claim", Object.assign(facts, account));
  }
}

export function logCollection(claim: Claim, isCollectable: boolean): void {
  emit("collected", Object.assign(factsOf(claim, isCollectable), { account_id: claim.accountId }));
}
