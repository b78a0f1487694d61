// What the contract holds and owes, worked out from the chain and from per-link views, not from its ledger.
import { near } from "../../../../support/index.js";
import { encodeArguments } from "../../../../support/units.js";

export const BYTE = 10n ** 19n;
/** A balance with no drop beside it stakes its own record, of at most this much. */
const ACCOUNT_RECORD = near("0.0015");
const ACCOUNT_PREFIX = "a";
const KEYS_PER_PAGE = 100;

export const sum = (amounts) => amounts.reduce((total, amount) => total + BigInt(amount), 0n);

function query({ chain, id, block_id }, request) {
  const block = block_id === undefined ? { finality: "final" } : { block_id };
  return chain.provider.sendJsonRpc("query", { account_id: id, ...block, ...request });
}

const latestHeight = async (chain) => (await chain.provider.block({ finality: "final" })).header.height;

/** The contract as of one block. Views of different blocks can disagree, since spent links' allowances expire. */
function atBlock({ chain, id }, height) {
  const contract = { chain, id, block_id: height };
  contract.view = async (method_name, args = {}) => {
    const request = {
      request_type: "call_function",
      method_name,
      args_base64: encodeArguments(args).toString("base64"),
    };
    const { result, error } = await query(contract, request);
    if (error) throw new Error(`${method_name}: ${error}`);
    return JSON.parse(Buffer.from(result).toString());
  };
  return contract;
}

/** Runs `action`, and gives its result with `get_solvency` as it was before it and after each of its blocks. */
export async function inEveryBlock(contract, action) {
  const first = await latestHeight(contract.chain);
  const result = await action();
  const length = (await latestHeight(contract.chain)) - first + 1;
  const views = Array.from({ length }, (_, index) => atBlock(contract, first + index).view("get_solvency"));
  return [result, await Promise.all(views)];
}

/** The stored records, as base64 `{ key, value }`. */
export async function recordsOf(account, prefix = "") {
  return (await query(account, { request_type: "view_state", prefix_base64: btoa(prefix) })).values;
}

/** What is left of each limited access key's allowance, by public key. */
export async function allowancesOf(account) {
  const keys = [];
  for (let page; page === undefined || page.keys.length === KEYS_PER_PAGE; keys.push(...page.keys)) {
    const after_key = keys.at(-1)?.public_key;
    page = await query(account, { request_type: "view_access_key_list", limit: KEYS_PER_PAGE, after_key });
  }
  const limited = keys.filter(({ access_key }) => access_key.permission !== "FullAccess");
  return new Map(
    limited.map(({ public_key, access_key }) => [public_key, BigInt(access_key.permission.FunctionCall.allowance)]),
  );
}

/** Equal before and after a call that changed nothing. */
export async function stateOf(account) {
  const [records, allowances] = await Promise.all([recordsOf(account), allowancesOf(account)]);
  return JSON.stringify([records, [...allowances.keys()]]);
}

export async function everyPage(contract, method, args = {}, limit = 50) {
  const items = [];
  for (;;) {
    const page = await contract.view(method, { ...args, from_index: `${items.length}`, limit });
    items.push(...page);
    if (page.length < limit) return items;
  }
}

async function accountsOf(drops) {
  const ids = (await recordsOf(drops, ACCOUNT_PREFIX)).map(({ key }) => atob(key).slice(ACCOUNT_PREFIX.length));
  return Promise.all(
    ids.map(async (id) => {
      const views = ["get_user_balance", "get_waiting_gas_refund"];
      const [balance, waiting] = await Promise.all(views.map((view) => drops.view(view, { account_id: id })));
      return { id, balance: BigInt(balance), waiting: BigInt(waiting) };
    }),
  );
}

/** The NEAR that a link's remaining uses give or attach, and what they hold for registering with tokens. */
function escrowOf(link, drop) {
  const escrow = { given: 0n, registration: 0n };
  if (drop.simple?.lazy_register) return escrow;
  let toSkip = drop.max_key_uses - link.uses_remaining;
  for (const { uses, assets } of drop.asset_data) {
    const left = BigInt(Math.max(0, uses - toSkip));
    toSkip = Math.max(0, toSkip - uses);
    const parts = assets.flat().filter(Boolean);
    // Only the link knows its extra NEAR, which a drop of one use may have.
    const given = drop.max_key_uses === 1 ? BigInt(link.yoctonear) : sum(parts.map((part) => part.yoctonear ?? 0));
    escrow.given += left * (given + sum(parts.map((part) => part.attached_deposit ?? 0)));
    escrow.registration += left * sum(parts.map((part) => part.registration_cost ?? 0));
  }
  return escrow;
}

export async function readBooks(contract) {
  const drops = atBlock(contract, await latestHeight(contract.chain));
  const [account, allowances, accounts, dropList, links, fees, ledger] = await Promise.all([
    query(drops, { request_type: "view_account" }),
    allowancesOf(drops),
    accountsOf(drops),
    everyPage(drops, "get_drops", {}, 10),
    everyPage(drops, "get_keys"),
    drops.view("get_fees_collected"),
    drops.view("get_solvency"),
  ]);
  const dropsById = new Map(dropList.map((drop) => [drop.drop_id, drop]));
  const escrows = links.map((link) => escrowOf(link, dropsById.get(link.drop_id)));
  const waiting = links.filter((link) => link.undelivered > 0);
  const undelivered = await Promise.all(waiting.map(({ pk }) => everyPage(drops, "get_undelivered", { key: pk })));
  const lazy = dropList.filter((drop) => drop.simple?.lazy_register);
  return {
    balance: BigInt(account.amount),
    storageBytes: account.storage_usage,
    allowances,
    accounts,
    drops: dropsById,
    links,
    ledger,
    fees: BigInt(fees),
    given:
      sum(escrows.map(({ given }) => given)) +
      sum(lazy.map((drop) => BigInt(drop.registered_uses) * BigInt(drop.deposit_per_use))),
    registration: sum(escrows.map(({ registration }) => registration)),
    undelivered: new Map(waiting.map(({ pk }, index) => [pk, undelivered[index]])),
    /** What the links say that they hold beyond those two sums. The first release does not say. */
    reserves: links.map((link, index) => {
      const { given, registration } = escrows[index];
      return link.escrow === undefined ? null : BigInt(link.escrow) - given - registration;
    }),
  };
}

/**
 * Sentences for whatever is wrong with settled books. `spentRegistration` is the most that links from the first
 * release may have paid for registration in claims that then gave their use back.
 */
export function faultsIn(books, spentRegistration = 0n) {
  const { accounts, allowances, links, ledger } = books;
  const faults = [];
  const expect = (holds, fault) => holds || faults.push(fault);

  const funders = new Set([...books.drops.values()].map((drop) => drop.funder_id));
  const bare = accounts.filter(({ id }) => !funders.has(id));
  const stakes = BigInt(bare.length) * ACCOUNT_RECORD;
  // The view leaves out the stake of a record that a waiting refund keeps alive.
  const hiddenStakes = BigInt(bare.filter(({ waiting }) => waiting > 0n).length) * ACCOUNT_RECORD;

  // Each balance shows the gas refund that could be paid now, but all of them draw on the same spare NEAR.
  const gasRefunds = BigInt(ledger.gas_refunds);
  const payableRefunds = gasRefunds < BigInt(ledger.spare) ? gasRefunds : BigInt(ledger.spare);
  const balances = sum(accounts.map(({ balance, waiting }) => balance + waiting)) - gasRefunds;

  const lacking = sum(books.reserves.filter((reserve) => reserve < 0n));
  expect(-lacking <= spentRegistration, `links lack ${-lacking} of what their uses need`);
  const kept = sum([...books.undelivered.values()].flat().map(({ escrow }) => escrow));
  const shown = balances + books.fees + books.given + books.registration + kept + sum(books.reserves.filter(Boolean));
  const least = books.reserves.includes(null) ? shown - spentRegistration : shown;
  const most = shown + hiddenStakes;
  const owed = BigInt(ledger.owed);
  expect(least <= owed && owed <= most, `the ledger owes ${owed}, and the views show ${least} to ${most}`);

  const spendable = sum([...allowances.values()]);
  const free = books.balance - BigInt(books.storageBytes) * BYTE + stakes - hiddenStakes;
  const missing = least + spendable + payableRefunds - free;
  expect(missing <= 0n, `the contract is short of ${missing} yoctoNEAR`);
  expect(spendable <= BigInt(ledger.allowances), `keys can burn ${spendable}, and the ledger has ${ledger.allowances}`);
  expect(ledger.solvent, "get_solvency says no");
  // The first release has no such field.
  expect((ledger.in_flight ?? "0") === "0", `${ledger.in_flight} yoctoNEAR is still in flight`);

  for (const drop of books.drops.values()) {
    const entries = links.flatMap((link) => (link.drop_id === drop.drop_id && books.undelivered.get(link.pk)) || []);
    const owedTokens = entries.flatMap(({ ft_list, nft_list }) => [...ft_list, ...nft_list]);
    for (const { contract_id, kept = "0" } of [...drop.ft_asset_data, ...drop.nft_asset_data]) {
      const owedOfIt = sum(
        owedTokens.filter((token) => token.contract_id === contract_id).map(({ amount = 1 }) => amount),
      );
      expect(owedOfIt === BigInt(kept), `drop ${drop.drop_id} keeps ${kept} of ${contract_id}, and owes ${owedOfIt}`);
    }
  }

  const haveKeys = links.length === allowances.size && links.every(({ pk }) => allowances.has(pk));
  expect(haveKeys, `the ${links.length} links are not the ${allowances.size} access keys`);
  for (const { drop_id, key_count } of books.drops.values()) {
    const listed = links.filter((link) => link.drop_id === drop_id).length;
    expect(listed === key_count, `drop ${drop_id} counts ${key_count} links and has ${listed}`);
  }
  return faults;
}

export function ftStockOf(books, ft) {
  const pools = [...books.drops.values()].flatMap((drop) => drop.ft_asset_data);
  return sum(pools.filter((pool) => pool.contract_id === ft.id).map((pool) => pool.balance_avail));
}

export function nftStockOf(books, nft) {
  const pools = [...books.drops.values()].flatMap((drop) => drop.nft_asset_data);
  return pools.filter((pool) => pool.contract_id === nft.id).flatMap((pool) => pool.token_ids);
}

/** Each token that the contract holds is in exactly one drop's stock, and the reverse. */
export async function tokenFaultsIn(books, { drops, ft, nft, writtenOff = { ft: 0n, nfts: [] } }) {
  const [held, tokens] = await Promise.all([
    ft.balanceOf(drops),
    nft.view("nft_tokens_for_owner", { account_id: drops }),
  ]);
  const owned = JSON.stringify(tokens.map(({ token_id }) => token_id).sort());
  const stocked = JSON.stringify([...nftStockOf(books, nft), ...writtenOff.nfts].sort());
  const owed = ftStockOf(books, ft) + writtenOff.ft;
  return [
    ...(held === owed ? [] : [`it holds ${held} of the FT, and owes ${owed}`]),
    ...(owned === stocked ? [] : [`it holds the NFTs ${owned}, and owes ${stocked}`]),
  ];
}

const UNNAMED = ["GasExceeded", "Panic", "ExecutionError", "InconsistentState", "UnknownFormat", "LackBalanceForState"];

/** Failures of the contract's own later receipts, other than the errors that it reports on purpose. */
export function brokenCallbacks(outcome, drops) {
  const later = outcome.receipts.slice(1).filter(({ executor }) => executor === drops.id);
  return later.filter(({ error }) => UNNAMED.includes(error?.code)).map(({ error }) => error.message);
}
