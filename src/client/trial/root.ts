// What a trial may ask of the root that creates its accounts.
import type { Client } from "../client";
import { viewContract } from "../contract";
import { LinkdropError } from "../errors";
import { dig, isObject } from "../json";
import { nullIfRefused } from "../near/query";
import { whyUncallable } from "./methods";

/** testnet's registrar knows only these. Beside one of them it ignores any other, and still answers `true`. */
const OPTIONS_OF_EVERY_ROOT = ["full_access_keys", "limited_access_keys", "contract_bytes"];

/** The root that is asked for, or else the linkdrop contract's, if trial accounts can be made under it. */
export async function checkedRoot(client: Client, wanted?: string): Promise<string> {
  const settings = await viewContract(client, "get_settings", {});
  const rootAccountId = wanted ?? settings.root_account;
  if (!settings.trusted_roots.includes(rootAccountId)) {
    const message = `${client.contractId} does not trust ${rootAccountId} as a root, so a taken name would spend a trial link.`;
    throw new LinkdropError("RootNotTrusted", message, { rootAccountId });
  }
  const reason = await whyUncallable(client, rootAccountId, ["create_account_advanced"]);
  if (reason === null) return rootAccountId;
  throw new LinkdropError("RootNotUsable", `The root cannot create trial accounts. ${reason}`, { rootAccountId });
}

/**
 * Refuses arguments of `create_account_advanced` that leave the account's code to an option which the root may ignore,
 * as the first release's links do. Only the linkdrop contract is known to honour them all.
 */
export async function refuseIgnoredOptions(client: Client, rootAccountId: string, args: unknown): Promise<void> {
  const options = dig(args, "options");
  if (!isObject(options)) return;
  const option = Object.keys(options).find((name) => options[name] !== null && !OPTIONS_OF_EVERY_ROOT.includes(name));
  if (option === undefined) return;
  const settings = await viewContract({ ...client, contractId: rootAccountId }, "get_settings", {}).catch(
    nullIfRefused,
  );
  if (Array.isArray(dig(settings, "trusted_roots"))) return;
  const message =
    `${rootAccountId} may ignore ${option}, and a link of this trial would then lock its balance for good. ` +
    "The funder must refund the links and issue new ones, in a new trial campaign.";
  throw new LinkdropError("UnsafeTrialLink", message, { rootAccountId, option });
}
