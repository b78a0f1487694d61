// What funding needs to know of a drop's fungible tokens.
import type { DropInfo } from "../../contracts/linkdrop/wire/index";
import { formatNear } from "../amounts";
import type { Client } from "../client";
import { LinkdropError } from "../errors";
import { getFtBalance, getFtMetadata, getRegistration, getRegistrationCost, type FtMetadata } from "../tokens";

export interface FtTerms {
  metadata: FtMetadata | null;
  /** For each account, in yoctoNEAR. */
  registrationCost: bigint;
  /** Whether the linkdrop contract has yet to be registered. */
  needsRegistering: boolean;
}

/** By token contract. */
export type Fts = ReadonlyMap<string, FtTerms>;

async function missingCost(client: Client, contractId: string): Promise<LinkdropError> {
  const accountId = client.signer?.accountId ?? client.contractId;
  const locked = (await getRegistration(client, { contractId, accountId }))?.locked;
  const hint = locked ? ` It keeps ${formatNear(locked)} for ${accountId}.` : "";
  const message = `${contractId} needs accounts to be registered, and does not say what that costs.${hint}`;
  return new LinkdropError("RegistrationCostNeeded", `${message} Name the price as registrationCost.`, { contractId });
}

/** The token's own price holds over `namedCost`. It is asked for a balance too, so that what is no token fails here. */
export async function readFt(client: Client, contractId: string, namedCost: bigint | undefined): Promise<FtTerms> {
  const ours = { contractId, accountId: client.contractId };
  const [metadata, ownCost, registration] = await Promise.all([
    getFtMetadata(client, ours),
    getRegistrationCost(client, ours),
    getRegistration(client, ours),
    getFtBalance(client, ours),
  ]);
  const registrationCost = ownCost ?? (registration === null ? 0n : namedCost);
  if (registrationCost === undefined) throw await missingCost(client, contractId);
  // Too low a price would show only at a claim, which would then go without its tokens. Zero asks for no registration.
  if (ownCost === null && registration && registrationCost > 0n && registrationCost < registration.locked) {
    const message = `Registering with ${contractId} costs more than ${formatNear(registrationCost)}: it keeps ${formatNear(registration.locked)} for ${client.contractId}.`;
    throw new LinkdropError("RegistrationCostNeeded", message, { contractId });
  }
  return { metadata, registrationCost, needsRegistering: registrationCost > 0n && !registration?.isRegistered };
}

/** The same for the tokens of a drop that exists. */
export async function readFtsOf(client: Client, drop: DropInfo): Promise<Fts> {
  const fts = new Map<string, FtTerms>();
  for (const { contract_id, registration_cost } of drop.ft_asset_data) {
    fts.set(contract_id, await readFt(client, contract_id, BigInt(registration_cost)));
  }
  return fts;
}
