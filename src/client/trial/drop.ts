import type { AccountOptions, DropInfo } from "../../contracts/linkdrop/wire/index";
import { rulesText, TRIAL_KEY_METHODS, TRIAL_TERA_GAS, type WireRules } from "../../contracts/trial/wire";
import { formatNear } from "../amounts";
import type { Client } from "../client";
import { createDrop, type AddLinksParameters } from "../drops/create";
import { getDrop } from "../drops/read";
import type { DropSpec } from "../drops/spec";
import { tryParseJson } from "../json";
import { decodeCodeHash, requirePublished } from "./code";
import { trialLoader } from "./loader";
import { checkedRoot, refuseIgnoredOptions } from "./root";
import { checkTerms, toWireRules, type TrialTerms } from "./rules";

/** The same as Keypom's, so that either client can claim the other's trial links. */
export const MARKERS = { account: "INSERT_NEW_ACCOUNT", key: "INSERT_TRIAL_PUBLIC_KEY" } as const;

const ROOT_CALL_GAS = "40 TGas";

/** The account, the code's hash, the trial key with the longest name, and the state record less its rules. */
const FIXED_STORAGE_BYTES = 100 + 32 + 210 + 97;
/** The protocol asks no balance of an account this small. */
const FREE_STORAGE_BYTES = 770;
const YOCTO_PER_BYTE = 10n ** 19n;

/**
 * What a link pays on top of the starting balance, so that storage locks none of that. Short rules need nothing.
 * The loader is gone before anything can be spent, and the least starting balance covers it until then.
 */
function storageDeposit(rules: WireRules): bigint {
  const bytes = FIXED_STORAGE_BYTES + rulesText(rules).length;
  return bytes > FREE_STORAGE_BYTES ? BigInt(bytes) * YOCTO_PER_BYTE : 0n;
}

function accountOptions(rules: WireRules, gasAllowance: bigint, codeHash: string): AccountOptions {
  const trialKey = {
    public_key: MARKERS.key,
    allowance: `${gasAllowance}`,
    receiver_id: MARKERS.account,
    method_names: TRIAL_KEY_METHODS,
  };
  return { limited_access_keys: [trialKey], contract_bytes: [...trialLoader(decodeCodeHash(codeHash), rules)] };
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
  const rootAccountId = await checkedRoot(client, parameters.rootAccountId);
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
      // The loader ignores these arguments. They tell a claimer's client what it will do.
      { toClaimer: true, method: "setup", args: { ...wire, code_hash: codeHash }, gas: `${TRIAL_TERA_GAS.setup} TGas` },
    ],
  };
}

export type CreateTrialDropParameters = TrialDropParameters &
  Pick<AddLinksParameters, "dropId" | "links" | "journal" | "onProgress">;

/** `createDrop` for a trial, and as safe to call again. The code must have been published. */
export async function createTrialDrop(client: Client, parameters: CreateTrialDropParameters): Promise<DropInfo> {
  const { terms, codeHash, rootAccountId, ...funding } = parameters;
  const drop = await trialDrop(client, { terms, codeHash, rootAccountId });
  await requirePublished(client, codeHash);
  // A drop that was begun earlier keeps the calls that it was created with.
  const begun = await getDrop(client, funding);
  const [creation] = begun?.asset_data[0]?.assets.find((asset) => Array.isArray(asset)) ?? [];
  if (creation) await refuseIgnoredOptions(client, creation.receiver_id, tryParseJson(creation.args));
  return createDrop(client, { ...funding, drop });
}
