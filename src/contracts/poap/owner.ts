// Sets the collection up, and lets its owner choose the linkdrop contracts that may mint.
import { caller } from "../shared/context";
import { asCollectionMetadata, metadataJson } from "../shared/nft-metadata";
import { poapError } from "./errors";
import { logPoapEvent } from "./events";
import { createCollection, loadCollection, minters } from "./state";
import { POAP_LIMITS } from "./wire";

export const DEFAULT_METADATA = { spec: "nft-1.0.0", name: "Proofs of attendance", symbol: "POAP" };

export function initialize(ownerId: string, metadata: unknown): void {
  createCollection(
    ownerId,
    metadataJson(asCollectionMetadata(metadata, "metadata"), "metadata", POAP_LIMITS.metadataBytes),
  );
  addMinter(ownerId);
}

export function requireContractOwner(method: string): void {
  const { ownerId } = loadCollection();
  if (caller() !== ownerId) throw poapError("Unauthorized", { method, caller: caller(), allowed: ownerId });
}

export function addMinter(accountId: string): void {
  minters.save(accountId, { ...minters.template });
  logPoapEvent("minter_added", { account_id: accountId });
}

export function removeMinter(accountId: string): void {
  minters.remove(accountId);
  logPoapEvent("minter_removed", { account_id: accountId });
}
