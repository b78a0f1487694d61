// Turns a drop's groups of uses into records, with the NEAR and the gas that each needs.
import { MAX_U128 } from "../../shared/args";
import { type Ggas, thisAccount, toGas, toGgasRoundingUp } from "../../shared/context";
import { invalidArgument } from "../../shared/errors";
import { hasNativeHelpers } from "../../shared/native";
import { isParcel, kindOf, packAsset } from "../assets";
import type { Asset } from "../assets/kind";
import { giveLeastGas } from "../assets/token-gas";
import { mostGasNeeded } from "../rules/claim-gas";
import { LinkdropError } from "../errors";
import { ATTACHED, BURN, MOST_PREPAID_GAS, MOST_REQUIRED_GAS, WALLET_GAS, withMargin } from "../gas";
import { allowanceFor } from "../lifecycle/link-costs";
import type { GasSpec, TokenGas, UseSpec } from "../parse/specs";
import { type Drop, dropIdText } from "../state/drops";
import { POOL, type Pool } from "../state/pools";
import { settings } from "../state/settings";
import { USE, type Use } from "../state/uses";

export interface PlannedUse {
  use: Use;
  parcels: Asset[];
}

/** Gives each token its pool. The first registration cost named for a token holds throughout, and is paid once a use. */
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
  // Fixed now, so that the owner cannot stop or divert the claims of a drop that is already funded.
  use.root ||= settings().root;
  // A plain build could not send a failed root call's deposit on to the funder, so it gives no root one.
  use.isRootTrusted = hasNativeHelpers && settings().trustedRoots.includes(use.root);

  const parcels = assets.filter(isParcel);
  for (const asset of assets) {
    if (asset.kind === "near") use.near += asset.amount;
    use.escrow += asset.deposit;
    use.sendsNear ||= asset.kind === "near" || kindOf(asset).stock !== null;
  }
  if (!use.isLazy) use.escrow += use.near;
  use.assets = assets.map(packAsset);
  use.hasParcels = parcels.length > 0;
  return { use, parcels };
}

function requireWithinLimit(use: Use, gas: bigint, most: Ggas): void {
  const limit = toGas(most);
  if (gas <= limit) return;
  throw new LinkdropError("UseTooHeavy", { use: use.firstUse, needed_gas: `${gas}`, limit: `${limit}` });
}

function neededGas({ use, parcels }: PlannedUse, { limitsCallsOnly }: GasSpec): Ggas {
  const toClaim = use.onlyMethod === "create_account_and_claim" ? 0 : mostGasNeeded(use, parcels, "claim");
  const toCreate = use.onlyMethod === "claim" ? 0 : mostGasNeeded(use, parcels, "create_account_and_claim");
  const needed = Math.max(toClaim, toCreate);
  requireWithinLimit(use, toGas(needed), limitsCallsOnly ? MOST_PREPAID_GAS : MOST_REQUIRED_GAS);
  return needed;
}

function chooseRequiredGas(
  { use, parcels }: PlannedUse,
  needed: bigint,
  { exactly, atLeast, isLean }: GasSpec,
): bigint {
  if (exactly !== null && exactly < needed) {
    throw new LinkdropError("RequiredGasTooLow", {
      use: use.firstUse,
      required_gas: `${exactly}`,
      needed_gas: `${needed}`,
      needed_gas_if_claim_only: `${toGas(mostGasNeeded(use, parcels, "claim"))}`,
    });
  }
  // A call that names no gas lives on what the claim leaves over, so it gets the customary 100 TGas to share.
  const hasOpenCalls = !isLean && parcels.some(({ method, attachedGas }) => method !== "" && attachedGas === 0n);
  const least = use.requiredGas > atLeast ? use.requiredGas : atLeast;
  const floor = hasOpenCalls && least < toGas(WALLET_GAS) ? toGas(WALLET_GAS) : least;
  requireWithinLimit(use, exactly ?? floor, MOST_REQUIRED_GAS);
  return exactly ?? (floor > needed ? floor : needed);
}

function allowForNamedGas(parcels: Asset[], pools: Pool[]): void {
  for (const parcel of parcels) {
    const { stock } = kindOf(parcel);
    const named = stock === null ? 0 : (pools[parcel.pool]?.gas ?? 0);
    if (named > 0) giveLeastGas(parcel, stock === "ft" ? ATTACHED.ftCall : ATTACHED.nftTransfer, withMargin(named));
  }
}

/** What one claim may burn. Tokens and an untrusted root may take all that a wallet attaches. */
function mostBurnt({ use, parcels }: PlannedUse, needed: Ggas, attached: Ggas): Ggas {
  if (use.isBlank) return needed;
  const asksRoot = !use.isRootTrusted && use.root !== thisAccount() && use.onlyMethod !== "claim";
  if (asksRoot || parcels.some(({ method }) => method === "")) return attached + BURN.newAccount;
  return (use.hasParcels ? toGgasRoundingUp(use.requiredGas) : needed) + BURN.newAccount;
}

/** Sets each use's `required_gas`, which it never lowers, and what the drop's links are funded for. */
export function budgetUses(drop: Drop, planned: PlannedUse[], pools: Pool[], gas: GasSpec): void {
  const leastAttempt = gas.isLean ? 0 : WALLET_GAS;
  let lastUseBurn = 0;
  drop.attemptGas = leastAttempt;
  drop.earlierUsesGas = 0;
  for (const entry of planned) {
    const { use, parcels } = entry;
    allowForNamedGas(parcels, pools);
    const needed = neededGas(entry, gas);
    use.requiredGas = chooseRequiredGas(entry, toGas(needed), gas);
    use.hasTokenMargin = parcels.some(({ namedGas }) => namedGas > 0) && parcels.every(({ method }) => method === "");
    const attached = Math.max(leastAttempt, toGgasRoundingUp(use.requiredGas));
    drop.attemptGas = Math.max(drop.attemptGas, attached);
    lastUseBurn = mostBurnt(entry, needed, attached);
    drop.earlierUsesGas += lastUseBurn * (use.lastUse - use.firstUse + 1);
  }
  // The last use burns its own purchase.
  drop.earlierUsesGas -= lastUseBurn;
  drop.allowance = allowanceFor(drop, drop.earlierUsesGas) + drop.extraAllowance;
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
