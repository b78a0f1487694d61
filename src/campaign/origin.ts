// A campaign belongs to one network, one contract and one funder, and its secrets must never be funded anywhere else.
import { type Client, rpc } from "../client";
import { signerOf } from "../client/client";
import type { Origin } from "./campaign";
import { CampaignError } from "./errors";

/** Asks the node which network it is on, so that a stale address cannot spend real money on what was meant for testnet. */
export async function checkNetwork(client: Client, expected?: string): Promise<string> {
  const status = await rpc<{ chain_id?: unknown } | null>(client, "status", []);
  const chain = status?.chain_id;
  if (typeof chain !== "string" || !/^\w[\w.-]{0,63}$/.test(chain)) {
    throw new CampaignError("WrongNetwork", "That address does not answer as a NEAR node.");
  }
  // A sandbox node invents a name for its chain.
  const isPublic = chain === "mainnet" || chain === "testnet";
  if (expected === "localnet" && !isPublic) return expected;
  if (expected === undefined || expected === chain) return chain;
  throw new CampaignError("WrongNetwork", `The node is on ${chain}, not ${expected}.`, {
    reason: "NodeOnOtherNetwork",
  });
}

export function refuseOtherOrigin(
  origin: Origin,
  given: { network?: string; contract?: string; account?: string },
): void {
  const recorded = { network: origin.network, contract: origin.contractId, account: origin.funderId };
  for (const part of ["network", "contract", "account"] as const) {
    if (given[part] === undefined || given[part] === recorded[part]) continue;
    throw new CampaignError("WrongCampaign", `This campaign's ${part} is ${recorded[part]}, not ${given[part]}.`);
  }
}

/** Refuses a client that does not sign as the campaign's funder, on the campaign's contract. */
export function requireFunder(client: Client, origin: Origin): void {
  refuseOtherOrigin(origin, { contract: client.contractId, account: signerOf(client).accountId });
}
