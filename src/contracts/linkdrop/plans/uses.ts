// Turns a drop's groups of uses into records, with the NEAR and the gas that each needs.
import { MAX_U128 } from "../../shared/args";
import { type Ggas, thisAccount, toGas, toGgasRoundingUp } from "../../shared/context";
import { invalidArgument } from "../../shared/errors";
import { hasNativeHelpers } from "../../shared/native";
import { isTokenOrCall, kindOf } from "../assets";
import { giveLeastGas } from "../assets/tokens";
import { LinkdropError } from "../errors";
import { BURN, MOST_PREPAID_GAS, MOST_REQUIRED_GAS, WALLET_GAS, withMargin } from "../gas";
import { costOfClaims } from "../lifecycle/link-costs";
import type { GasSpec, TokenGas, UseSpec } from "../parse/specs";
import { mostGasNeeded } from "../rules/claim-gas";
import { type Asset, isCall, packAsset } from "../state/assets";
import { type Drop, dropIdText } from "../state/drops";
import { POOL, type Pool } from "../state/pools";
import { settings } from "../state/settings";
import { USE, type Use, usesInGroup } from "../state/uses";

export interface PlannedUse {
  use: Use;
  /** Only its tokens and calls. */
  assets: Asset[];
}

/** Gives each token its pool. A token's registration costs what its first asset says, and is paid once in each use. */
export function assignPools(drop: Drop, pools: Pool[], assets: Asset[]): void {
  const taken: bigint[] = [];
  for (const asset of assets) {
    const { stock } = kindOf(asset);
    if (stock === null) continue;
    let index = drop.pools.findIndex(([kind, contract]) => kind === stock && contract === asset.contract);
    if (index < 0) {
      index = drop.pools.push([stock, asset.contract]) - 1;
      pools.push({ ...POOL, unit: asset.amount, registration: asset.deposit });
    }
    asset.pool = index;
    asset.takenBefore = taken[index] ?? 0n;
    asset.deposit = asset.takenBefore === 0n ? (pools[index]?.registration ?? 0n) : 0n;
    const total = (taken[index] = asset.takenBefore + asset.amount);
    if (total > MAX_U128) throw invalidArgument("ft_amount", "amounts that add up to less than 2^128", `${total}`);
  }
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
  for (const asset of assets) {
    if (asset.kind === "near") use.near += asset.amount;
    use.escrow += asset.deposit;
    use.sendsNear ||= asset.kind === "near" || kindOf(asset).stock !== null;
  }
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
  const toClaim = use.onlyMethod === "create_account_and_claim" ? 0 : mostGasNeeded(use, assets, "claim");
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

/** What one claim may burn. Tokens and an untrusted root may take all that a wallet attaches. */
function mostBurnt({ use, assets }: PlannedUse, needed: Ggas, attached: Ggas): Ggas {
  if (use.isNullUse) return needed;
  const asksRoot = !use.isRootTrusted && use.root !== thisAccount() && use.onlyMethod !== "claim";
  if (asksRoot || !assets.every(isCall)) return attached + BURN.newAccount;
  return (use.hasTokensOrCalls ? toGgasRoundingUp(use.requiredGas) : needed) + BURN.newAccount;
}

/** Sets each use's `required_gas`, which it never lowers, and what the drop's links are funded for. */
export function budgetUses(drop: Drop, planned: PlannedUse[], pools: Pool[], gas: GasSpec): void {
  const leastAttempt = gas.isLean ? 0 : WALLET_GAS;
  let lastUseBurn = 0;
  drop.attemptGas = leastAttempt;
  drop.earlierUsesGas = 0;
  for (const entry of planned) {
    const { use, assets } = entry;
    allowForNamedGas(assets, pools);
    const needed = neededGas(entry, gas);
    use.requiredGas = chooseRequiredGas(entry, toGas(needed), gas);
    use.hasTokenMargin = assets.some(({ namedGas }) => namedGas > 0) && !assets.some(isCall);
    const attached = Math.max(leastAttempt, toGgasRoundingUp(use.requiredGas));
    drop.attemptGas = Math.max(drop.attemptGas, attached);
    lastUseBurn = mostBurnt(entry, needed, attached);
    drop.earlierUsesGas += lastUseBurn * usesInGroup(use);
  }
  // What the last use burns is covered by the gas that its claim attaches.
  drop.earlierUsesGas -= lastUseBurn;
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
