// A node tells what a token burns only once a transfer has run. So a drop is stocked first, then told what its tokens
// burnt, and only then given its links, whose gas is sized from that.
import type { DropInfo, TokenGas } from "../../contracts/linkdrop/wire/index";
import { formatGas, TGAS } from "../amounts";
import type { Client } from "../client";
import { contractPlan, gasFor, viewContract } from "../contract";
import { isLinkdropError, LinkdropError, nullOn } from "../errors";
import type { Outcome } from "../near/outcome";
import { reconcile, type Journal } from "../near/transact";
import { contractTooOld, hasFeature, type Funding } from "./funding";
import { newDropId } from "./id";

/**
 * In TGas for one call. `fixed` is all that the first release gives a token. `assumed` stands in where the transfers
 * can no longer be looked up. `most` is what a quote allows for.
 */
const KINDS = { fts: { fixed: 7n, assumed: 20n, most: 30n }, nfts: { fixed: 10n, assumed: 30n, most: 50n } };
const LEAST_GAS = 3n * TGAS;
/** A receipt's gas includes this fee, which does not come out of what is attached. */
const RECEIPT_FEE = (89n * TGAS) / 100n;
/** A transfer that also calls its receiver burns up to this much more than the plain one of a claim. */
const COST_OF_CALLING = (15n * TGAS) / 10n;

/** A transaction of the signer's in which `count` transfers of one token all succeeded. */
export interface Transfers {
  outcome: Outcome;
  count: number;
}

/** The tokens that are about to be sent, and whose gas nobody has named. */
function unmeasured({ stock, wire }: Funding, drop: DropInfo | null) {
  const pools = drop ? [...drop.ft_asset_data, ...drop.nft_asset_data] : [];
  const isNamed = (id: string) => pools.some(({ contract_id, token_gas }) => contract_id === id && token_gas);
  return (["fts", "nfts"] as const)
    .flatMap((kind) => [...stock[kind].keys()].map((contractId) => ({ contractId, ...KINDS[kind] })))
    .filter(({ contractId }) => !isNamed(contractId))
    .map((token) => ({ ...token, named: new Map(Object.entries(wire.token_gas ?? {})).get(token.contractId) }));
}

/** The contract lets the funder size links until there are any. */
const canBeSized = ({ payerId }: Funding, drop: DropInfo | null) =>
  drop === null || (drop.next_key_id === 0 && drop.funder_id === payerId);

/** What one transfer burnt in the token's own first receipt. */
function gasOfOne({ outcome, count }: Transfers): bigint {
  return (outcome.receipts[0]?.gasBurnt ?? 0n) / BigInt(count) - RECEIPT_FEE;
}

function tooSlow(contractId: string, burnt: bigint): LinkdropError {
  const gas = formatGas(burnt, { places: 0, round: "up" });
  const message = `${contractId} burns ${gas} in a transfer, which is more than the quote allowed for, so no links were added. Name that as the token's gas to go on.`;
  return new LinkdropError("TokenTooSlow", message, { contractId, gas });
}

function measure(client: Client, funding: Funding, drop: DropInfo, sent: ReadonlyMap<string, Transfers>) {
  const tokenGas: TokenGas = {};
  for (const { contractId, named, fixed, assumed, most } of unmeasured(funding, drop)) {
    const transfers = named === undefined ? sent.get(contractId) : undefined;
    const burnt = transfers ? gasOfOne(transfers) : null;
    if (burnt !== null && burnt - COST_OF_CALLING > fixed * TGAS && !hasFeature(funding.settings, "token_gas")) {
      throw contractTooOld(client, `gives ${contractId} less gas than it burns, so no links were added`);
    }
    if (burnt !== null && burnt > most * TGAS) throw tooSlow(contractId, burnt);
    tokenGas[contractId] = named ?? `${burnt === null ? assumed * TGAS : burnt > LEAST_GAS ? burnt : LEAST_GAS}`;
  }
  return tokenGas;
}

/** Tells a drop that has no links yet what the tokens that were just `sent` to it burn. */
export async function sizeLinks(
  client: Client,
  funding: Funding,
  { dropId, journal, sent }: { dropId: string; journal?: Journal; sent: ReadonlyMap<string, Transfers> },
): Promise<void> {
  if (unmeasured(funding, null).length === 0) return;
  await reconcile(client, {
    journal,
    step: "token gas",
    async plan() {
      const drop = await viewContract(client, "get_drop_information", { drop_id: dropId });
      const token_gas = canBeSized(funding, drop) ? measure(client, funding, drop, sent) : {};
      if (Object.keys(token_gas).length === 0 || !hasFeature(funding.settings, "token_gas")) return null;
      return contractPlan(client, "name_token_gas", { drop_id: dropId, token_gas }, { gas: gasFor("createDrop") });
    },
    // A buyer's link, or one of an earlier run, can still get in first.
  }).catch(nullOn("DropHasLinks"));
}

/** The most that `sizeLinks` can add to the price of the links. `drop` is null if it is yet to be created. */
export async function slowTokenReserve(client: Client, funding: Funding, drop: DropInfo | null): Promise<bigint> {
  const { wire, settings, payerId, linkCount } = funding;
  const tokens = unmeasured(funding, drop).filter(({ named }) => named === undefined);
  if (tokens.length === 0 || !canBeSized(funding, drop) || !hasFeature(settings, "token_gas")) return 0n;
  // Times that have passed would be refused, and change no price.
  const asset_data = wire.asset_data.map((use) => ({ ...use, config: { ...use.config, time: null } }));
  async function linkCost(required_gas: string | null | undefined, token_gas?: TokenGas): Promise<bigint> {
    const args = { drop_id: newDropId(), account_id: payerId, key_data: [], asset_data, token_gas };
    // Each prepaid move holds an allowance of its own.
    const { moves_per_key, nft_keys_config } = wire.drop_config;
    const drop_config = { required_gas, moves_per_key, nft_keys_config };
    try {
      return BigInt((await viewContract(client, "quote_drop", { ...args, drop_config })).key_cost);
    } catch (error) {
      if (isLinkdropError(error, "RequiredGasTooLow")) return linkCost("0", token_gas);
      if (isLinkdropError(error, "UseTooHeavy") && token_gas) return linkCost(`${error.facts.limit}`);
      throw error;
    }
  }
  const slowest = Object.fromEntries(tokens.map(({ contractId, most }) => [contractId, `${most * TGAS}`]));
  const { required_gas } = wire.drop_config;
  const rise =
    (await linkCost(required_gas, { ...wire.token_gas, ...slowest })) - (await linkCost(required_gas, wire.token_gas));
  return rise > 0n ? rise * BigInt(linkCount) : 0n;
}
