import { sha256 } from "@noble/hashes/sha2.js";
import { utf8ToBytes } from "@noble/hashes/utils.js";
import bs58 from "bs58";
import type { AccountOptions, DropInfo } from "../../contract/wire/index";
import { rulesText, sealTexts, TRIAL_KEY_METHODS, TRIAL_TERA_GAS, type WireRules } from "../../trial/wire";
import { formatNear } from "../amounts";
import type { Client } from "../client";
import { viewContract } from "../contract";
import { createDrop, type AddLinksParameters } from "../drops/create";
import type { DropSpec } from "../drops/spec";
import { LinkdropError } from "../errors";
import { decodeCodeHash, isTrialCodePublished } from "./code";
import { checkTerms, toWireRules, type TrialTerms } from "./rules";

/** The same as Keypom's, so that either client can claim the other's trial links. */
export const MARKERS = { account: "INSERT_NEW_ACCOUNT", key: "INSERT_TRIAL_PUBLIC_KEY" } as const;

const ROOT_CALL_GAS = "40 TGas";

/** The account, the code's hash, the trial key with the longest name, and the state record less its rules. */
const FIXED_STORAGE_BYTES = 100 + 32 + 210 + 81;
/** The protocol asks no balance of an account this small. */
const FREE_STORAGE_BYTES = 770;
const YOCTO_PER_BYTE = 10n ** 19n;

/** What a link pays on top of the starting balance, so that storage locks none of that. Short rules need nothing. */
function storageDeposit(rules: WireRules): bigint {
  const bytes = FIXED_STORAGE_BYTES + rulesText(rules).length;
  return bytes > FREE_STORAGE_BYTES ? BigInt(bytes) * YOCTO_PER_BYTE : 0n;
}

function accountOptions(rules: WireRules, gasAllowance: bigint, codeHash: string): AccountOptions {
  const seals = sealTexts(rules).map((text) => ({
    public_key: `ed25519:${bs58.encode(sha256(utf8ToBytes(text)))}`,
    // A seal is no key to anything. Should its bytes ever be signed for, it could not buy gas.
    allowance: "1",
    receiver_id: "seal",
    method_names: "seal",
  }));
  const trialKey = {
    public_key: MARKERS.key,
    allowance: `${gasAllowance}`,
    receiver_id: MARKERS.account,
    method_names: TRIAL_KEY_METHODS,
  };
  return { use_global_contract_hash: codeHash, limited_access_keys: [trialKey, ...seals] };
}

export interface TrialDropParameters {
  terms: TrialTerms;
  /** From `publishTrialCode` or `trialCodeHash`. */
  codeHash: string;
  /** The accounts are made directly under this one. By default, the linkdrop contract's root. */
  rootAccountId?: string;
}

/** The drop whose links open trial accounts, for `quoteDrop` and `createDrop`. Further drop options may be added. */
export async function trialDrop(client: Client, parameters: TrialDropParameters): Promise<DropSpec> {
  const { terms, codeHash } = parameters;
  decodeCodeHash(codeHash);
  const { rules, gasAllowance } = checkTerms(terms, client.signer?.accountId);
  const wire = toWireRules(rules);
  const settings = await viewContract(client, "get_settings", {});
  const rootAccountId = parameters.rootAccountId ?? settings.root_account;
  if (!settings.trusted_roots.includes(rootAccountId)) {
    const message = `${client.contractId} does not trust ${rootAccountId} as a root, so a taken name would spend a trial link.`;
    throw new LinkdropError("RootNotTrusted", message, { rootAccountId });
  }
  return {
    // The calls create the account, so the link is claimed as if into one that exists.
    only: "existing-account",
    calls: [
      {
        receiverId: rootAccountId,
        method: "create_account_advanced",
        args: { new_account_id: MARKERS.account, options: accountOptions(wire, gasAllowance, codeHash) },
        deposit: formatNear(rules.startingBalance + storageDeposit(wire)),
        gas: ROOT_CALL_GAS,
        userArgs: "MarkersOnly",
      },
      { toClaimer: true, method: "setup", args: wire, gas: `${TRIAL_TERA_GAS.setup} TGas` },
    ],
  };
}

export type CreateTrialDropParameters = TrialDropParameters &
  Pick<AddLinksParameters, "dropId" | "links" | "journal" | "onProgress">;

/** `createDrop` for a trial, and as safe to call again. The code must have been published. */
export async function createTrialDrop(client: Client, parameters: CreateTrialDropParameters): Promise<DropInfo> {
  const { terms, codeHash, rootAccountId, ...funding } = parameters;
  const drop = await trialDrop(client, { terms, codeHash, rootAccountId });
  if (!(await isTrialCodePublished(client, { codeHash }))) {
    const message = `The trial code ${codeHash} is not published on this network. Publish it first.`;
    throw new LinkdropError("CodeNotPublished", message, { codeHash });
  }
  return createDrop(client, { ...funding, drop });
}
