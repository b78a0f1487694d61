// Prices, from the same plans that `create_drop` and `add_keys` charge by.
import { type Args, asAccountId, asCount, asList, isGiven, optional } from "../../shared/args";
import { storageCost } from "../../shared/context";
import { invalidArgument } from "../../shared/errors";
import { asNear, asTokenId } from "../amounts";
import { tokensAndCallsOf } from "../assets";
import { availableBalance } from "../ledger/balances";
import { headroomBond } from "../lifecycle/link-costs";
import { parseCreation } from "../parse";
import { parseLinks } from "../parse/links";
import type { LinksSpec } from "../parse/specs";
import { namedRegistration } from "../parse/v2";
import { dropCost, planDrop } from "../plans/drop";
import { type LinksPlan, planLinks } from "../plans/links";
import { priceFor } from "../rules/sale";
import { type Drop, findDrop } from "../state/drops";
import { tokenBytes } from "../state/pools";
import { feesFor } from "../state/settings";
import { type Use, usesInGroup, usesOf } from "../state/uses";
import type { Quote } from "../wire";

const MOST_LINKS_QUOTED = 1_000_000_000;
const MOST_TOKENS_QUOTED = 10_000;
const NO_LINKS: LinksSpec = { keys: [], extras: [], answersTrue: true, returnsExcess: false };

/** The deposits that one link holds for all its assets of one kind. */
function depositsOf(uses: Use[], kind: string): bigint {
  let sum = 0n;
  for (const use of uses) {
    for (const asset of tokensAndCallsOf(use)) if (asset.kind === kind) sum += asset.deposit * BigInt(usesInGroup(use));
  }
  return sum;
}

function nftStorage(args: Args): bigint {
  const ids = asList(args.nft_token_ids ?? [], "nft_token_ids", MOST_TOKENS_QUOTED, asTokenId);
  return storageCost(ids.reduce((sum, id) => sum + tokenBytes(id), 0));
}

function itemise(args: Args, drop: Drop, uses: Use[], links: LinksPlan, forDrop: bigint, dropFee: bigint): Quote {
  const payer = links.buyer || drop.funder;
  const count = BigInt(links.count);
  const calls = depositsOf(uses, "call") * count;
  const registration = depositsOf(uses, "ft") * count;
  const forFailures = uses.reduce(
    (sum, use) => sum + (use.spareDeposits + use.recordDeposit) * BigInt(usesInGroup(use)),
    0n,
  );
  const reserve = (forFailures + drop.gasBond + headroomBond(drop)) * count;
  const fees = links.fees + dropFee;
  const total = links.total + forDrop;
  return {
    total: `${total}`,
    near: `${(drop.linkEscrow - forFailures) * count - calls - registration + links.extraNear}`,
    call_deposits: `${calls}`,
    token_registration: `${registration}`,
    allowance: `${(links.allowance + links.moves) * count}`,
    storage: `${storageCost(links.bytes) + reserve + forDrop - dropFee}`,
    reserve: `${reserve}`,
    fees: `${fees}`,
    sale_price: `${links.price * count}`,
    refundable: `${total - fees - links.price * count}`,
    drop_cost: `${forDrop}`,
    key_cost: `${planLinks(drop, NO_LINKS, payer, links.price, 1).total}`,
    nft_storage: `${nftStorage(args)}`,
    required_gas: `${uses.reduce((most, { requiredGas }) => (requiredGas > most ? requiredGas : most), 0n)}`,
    balance: `${availableBalance(payer)}`,
  };
}

function unlistedLinks(args: Args): number {
  return asCount(args.key_count ?? 0, "key_count", 0, MOST_LINKS_QUOTED);
}

export function quoteDrop(args: Args): Quote {
  const funder = asAccountId(args.account_id, "account_id");
  const registration = optional(args.ft_storage, "ft_storage", asNear) ?? namedRegistration(args);
  if (isGiven(args.ft) && registration === null)
    throw invalidArgument("ft_storage", "the token's least storage balance");
  const { drop: spec, links } = parseCreation(args, registration ?? 0n);
  const plan = planDrop(spec, funder);
  const linksPlan = planLinks(plan.drop, links, funder, 0n, unlistedLinks(args));
  return itemise(args, plan.drop, plan.uses, linksPlan, dropCost(plan), feesFor(funder).dropFee);
}

export function quoteKeys(args: Args): Quote {
  const drop = findDrop(args.drop_id);
  const payer = optional(args.account_id, "account_id", asAccountId) ?? drop.funder;
  const links = parseLinks(args, drop.totalUses);
  const unlisted = unlistedLinks(args);
  const price = priceFor(drop, payer, links.keys.length + unlisted);
  return itemise(args, drop, usesOf(drop), planLinks(drop, links, payer, price, unlisted), 0n, 0n);
}
