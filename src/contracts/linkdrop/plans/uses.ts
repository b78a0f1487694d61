// Turns a drop's groups of uses into records, with the NEAR and the gas that each needs.
import { MAX_U128 } from "../../shared/args";
import { type Ggas, storageCost, thisAccount, toGas, toGgasRoundingUp } from "../../shared/context";
import { invalidArgument } from "../../shared/errors";
import { hasNativeHelpers } from "../../shared/native";
import { isTokenOrCall, kindOf } from "../assets";
import { callsItsClaimer } from "../assets/call";
import { USUAL_REGISTRATION } from "../assets/registration";
import { countTakenBefore, giveLeastGas } from "../assets/tokens";
import { LinkdropError } from "../errors";
import { BURN, MOST_PREPAID_GAS, MOST_REQUIRED_GAS, WALLET_GAS, withMargin } from "../gas";
import { costOfClaims } from "../lifecycle/link-costs";
import type { GasSpec, TokenGas, UseSpec } from "../parse/specs";
import { mayLeaveUndelivered, mostGasNeeded } from "../rules/claim-gas";
import { type Asset, isCall, packAsset } from "../state/assets";
import { type Drop, dropIdText, type TokenKind } from "../state/drops";
import { POOL, type Pool } from "../state/pools";
import { settings } from "../state/settings";
import { UNDELIVERED_BYTES } from "../state/undelivered";
import { USE, type Use, usesInGroup } from "../state/uses";
import { LIMITS } from "../wire";

export interface PlannedUse {
  use: Use;
  /** Only its tokens and calls. */
  assets: Asset[];
}

/** Adds the pool if the drop has none for this token yet. */
function poolIndexOf(drop: Drop, pools: Pool[], { contract, amount, deposit }: Asset, stock: TokenKind): number {
  const index = drop.pools.findIndex((pool) => pool[0] === stock && pool[1] === contract);
  if (index >= 0) return index;
  pools.push({ ...POOL, unit: amount, registration: deposit });
  return drop.pools.push([stock, contract]) - 1;
}

/** Gives each token its pool. A token's registration costs what its first asset says, and is paid once in each use. */
export function assignPools(drop: Drop, pools: Pool[], assets: Asset[]): void {
  const tokens: Asset[] = [];
  for (const asset of assets) {
    const { stock } = kindOf(asset);
    if (stock === null) continue;
    asset.pool = poolIndexOf(drop, pools, asset, stock);
    tokens.push(asset);
  }
  countTakenBefore(tokens);
  for (const token of tokens) {
    token.deposit = token.takenBefore === 0n ? (pools[token.pool]?.registration ?? 0n) : 0n;
    const total = token.takenBefore + token.amount;
    if (total > MAX_U128) throw invalidArgument("ft_amount", "amounts that add up to less than 2^128", `${total}`);
  }
}

/** A claim stores what did not arrive when it ends, and until then that it calls its claimer. The first is larger. */
function recordDepositFor(use: Use, assets: Asset[]): bigint {
  return mayLeaveUndelivered(use, assets) || assets.some(callsItsClaimer) ? storageCost(UNDELIVERED_BYTES) : 0n;
}

export function planUse(drop: Drop, { uses, assets, rules }: UseSpec, firstUse: number): PlannedUse {
  const use: Use = Object.assign({ ...USE }, rules);
  use.dropId = drop.id;
  use.funder = drop.funder;
  use.firstUse = firstUse;
  use.lastUse = firstUse + uses - 1;
  use.totalUses = drop.totalUses;
  use.isRootCustom = use.root !== "";
  // The root is fixed now, so that the owner cannot stop or divert the claims of a drop that is already funded.
  use.root ||= settings().root;
  // A plain build could not send a failed root call's deposit on to the funder, so it gives no root one.
  use.isRootTrusted = hasNativeHelpers && settings().trustedRoots.includes(use.root);

  const tokensAndCalls = assets.filter(isTokenOrCall);
  if (!assets.some(isCall)) use.maxTries = 1;
  // Each try of a call may register the claimer too, and that must not take the call's deposit.
  const registrations = Math.max(use.maxTries, LIMITS.registrationTries);
  for (const asset of assets) {
    if (asset.kind === "near") use.near += asset.amount;
    use.escrow += asset.deposit;
    use.spareDeposits += asset.deposit * BigInt((isCall(asset) ? use.maxTries : registrations) - 1);
    use.sendsNear ||= asset.kind === "near" || kindOf(asset).stock !== null || (use.provesAccount && isCall(asset));
    // The price of a v2 drop's registration came from its token.
    asset.asksPrice = asset.kind === "ft" && asset.deposit > USUAL_REGISTRATION && !drop.hasV2Stock;
  }
  use.recordDeposit = recordDepositFor(use, tokensAndCalls);
  use.escrow += use.spareDeposits + use.recordDeposit;
  if (!use.isLazy) use.escrow += use.near;
  use.assets = assets.map(packAsset);
  use.hasTokensOrCalls = tokensAndCalls.length > 0;
  return { use, assets: tokensAndCalls };
}

function requireWithinLimit(use: Use, gas: bigint, most: Ggas): void {
  const limit = toGas(most);
  if (gas <= limit) return;
  throw new LinkdropError("UseTooHeavy", { use: use.firstUse, needed_gas: `${gas}`, limit: `${limit}` });
}

function neededGas({ use, assets }: PlannedUse, { limitsCallsOnly }: GasSpec): Ggas {
  // Collecting takes the same steps as `claim`, whichever method the link's key may call.
  const onlyCreates = use.onlyMethod === "create_account_and_claim" && !mayLeaveUndelivered(use, assets);
  const toClaim = onlyCreates ? 0 : mostGasNeeded(use, assets, "claim");
  const toCreate = use.onlyMethod === "claim" ? 0 : mostGasNeeded(use, assets, "create_account_and_claim");
  const needed = Math.max(toClaim, toCreate);
  requireWithinLimit(use, toGas(needed), limitsCallsOnly ? MOST_PREPAID_GAS : MOST_REQUIRED_GAS);
  return needed;
}

function chooseRequiredGas({ use, assets }: PlannedUse, needed: bigint, { exactly, atLeast, isLean }: GasSpec): bigint {
  if (exactly !== null && exactly < needed) {
    throw new LinkdropError("RequiredGasTooLow", {
      use: use.firstUse,
      required_gas: `${exactly}`,
      needed_gas: `${needed}`,
      needed_gas_if_claim_only: `${toGas(mostGasNeeded(use, assets, "claim"))}`,
    });
  }
  // A call that names no gas gets what the claim leaves over, so its use asks for the 100 TGas that wallets attach.
  const hasOpenCalls = !isLean && assets.some((asset) => isCall(asset) && asset.attachedGas === 0n);
  const least = use.requiredGas > atLeast ? use.requiredGas : atLeast;
  const floor = hasOpenCalls && least < toGas(WALLET_GAS) ? toGas(WALLET_GAS) : least;
  requireWithinLimit(use, exactly ?? floor, MOST_REQUIRED_GAS);
  return exactly ?? (floor > needed ? floor : needed);
}

function allowForNamedGas(assets: Asset[], pools: Pool[]): void {
  for (const asset of assets) {
    const named = isCall(asset) ? 0 : (pools[asset.pool]?.gas ?? 0);
    if (named > 0) giveLeastGas(asset, withMargin(named));
  }
}

/** What one claim may burn, apart from a new account. Other contracts may take all that a wallet attaches. */
function mostBurnt({ use }: PlannedUse, needed: Ggas, attached: Ggas): Ggas {
  const asksRoot = !use.isRootTrusted && use.root !== thisAccount() && use.onlyMethod !== "claim";
  return !use.isNullUse && (asksRoot || use.hasTokensOrCalls) ? attached : needed;
}

/** Sets each use's `required_gas`, which it never lowers, and what the drop's links are funded for. */
export function budgetUses(drop: Drop, planned: PlannedUse[], pools: Pool[], gas: GasSpec): void {
  const leastAttempt = gas.isLean ? 0 : WALLET_GAS;
  let allBurnt = 0;
  let bondedGas = 0;
  let burnt = 0;
  let lastClaim = 0;
  drop.attemptGas = leastAttempt;
  for (const entry of planned) {
    const { use, assets } = entry;
    allowForNamedGas(assets, pools);
    const needed = neededGas(entry, gas);
    use.requiredGas = chooseRequiredGas(entry, toGas(needed), gas);
    use.hasTokenMargin = assets.some(({ namedGas }) => namedGas > 0) && !assets.some(isCall);
    const attached = Math.max(leastAttempt, toGgasRoundingUp(use.requiredGas));
    drop.attemptGas = Math.max(drop.attemptGas, attached);
    burnt = mostBurnt(entry, needed, attached);
    const firstClaim = use.isNullUse ? burnt : burnt + BURN.newAccount;
    const laterClaims = mayLeaveUndelivered(use, assets) ? Math.max(use.maxTries - 1, 1) : 0;
    allBurnt += (firstClaim + laterClaims * burnt) * usesInGroup(use);
    bondedGas += burnt * usesInGroup(use);
    lastClaim = laterClaims > 0 ? burnt : firstClaim;
  }
  // What a link's very last claim burns is covered by the gas that it attaches, and the last use needs no bond.
  drop.earlierUsesGas = allBurnt - lastClaim;
  drop.gasBond = BigInt(bondedGas - burnt) * drop.burnPrice;
  drop.allowance = costOfClaims(drop, drop.earlierUsesGas) + drop.extraAllowance;
}

/** Records in the pools what the funder says that each token burns. */
export function recordTokenGas(drop: Drop, pools: Pool[], named: TokenGas): void {
  for (const [contract, gas] of named) {
    const own = pools.filter((_, index) => drop.pools[index]?.[1] === contract);
    if (own.length === 0)
      throw new LinkdropError("TokenNotInDrop", { drop_id: dropIdText(drop.id), contract_id: contract });
    for (const pool of own) pool.gas = gas;
  }
}
