// A drop as Keypom v2 describes it, wherever it fits.
import { type Args, asU64, optional } from "../../shared/args";
import { parseJson } from "../../shared/native";
import { isTokenOrCall } from "../assets";
import { writeCall } from "../assets/call";
import { writeFields } from "../assets/call-arguments";
import { type Asset, isCall } from "../state/assets";
import type { Details, Drop } from "../state/drops";
import { poolOf } from "../state/pools";
import { saleOf } from "../state/sales";
import { type Use, usesInGroup } from "../state/uses";
import { type CallV2, type ConfigV2, type DropInfo, LIMITS, type SaleTerms, type TimeRules } from "../wire";
import { type Budget, gasToShowAssets } from "./budget";

export interface Group {
  use: Use;
  assets: Asset[];
}

export function timeOf({ startNs, endNs, throttleNs, intervalNs }: Use): TimeRules | null {
  if ((startNs ?? endNs ?? throttleNs ?? intervalNs) === null) return null;
  return { start: startNs, end: endNs, throttle: throttleNs, interval: intervalNs };
}

export function saleTermsOf(drop: Drop): SaleTerms | null {
  const sale = saleOf(drop);
  return (
    sale && {
      max_num_keys: sale.maxKeys,
      price_per_key: sale.price === null ? null : `${sale.price}`,
      auto_withdraw_funds: sale.autoWithdraw,
      start: sale.startNs,
      end: sale.endNs,
    }
  );
}

function givenTime(time: Args): TimeRules {
  const read = (name: string) => optional(time[name], name, asU64);
  return { start: read("start"), end: read("end"), throttle: read("throttle"), interval: read("interval") };
}

/** The config as it was given, with null for what was left out. A v3 drop shows the rules of its first use. */
export function configOf(drop: Drop, details: Details, first: Use): ConfigV2 | null {
  if (details.configV2 === null && !first.creationFields) return null;
  const given = (
    details.configV2 === null ? { uses_per_key: drop.totalUses } : parseJson(details.configV2)
  ) as ConfigV2;
  const { usage, time } = given;
  return {
    uses_per_key: given.uses_per_key ?? null,
    time: time ? givenTime(time) : timeOf(first),
    usage: !usage
      ? null
      : {
          permissions: usage.permissions ?? null,
          refund_deposit: usage.refund_deposit ?? null,
          auto_delete_drop: usage.auto_delete_drop ?? null,
          auto_withdraw: usage.auto_withdraw ?? null,
          account_creation_fields: first.creationFields && writeFields(first.creationFields),
          prove_account: usage.prove_account ?? undefined,
          max_tries: usage.max_tries ?? undefined,
        },
    sale: saleTermsOf(drop),
    root_account_id: first.isRootCustom ? first.root : null,
  };
}

function writeCallV2(call: Asset): CallV2 {
  const { keypom_args: _nested, ...flat } = writeCall(call);
  return { ...flat, attached_gas: call.attachedGas === 0n ? null : flat.attached_gas, ...writeFields(call.fields) };
}

/** Keypom's list repeats a group's calls for each of its uses, so it is left out if that would be too long. */
function methodsOf(drop: Drop, groups: Group[], budget: Budget): (CallV2[] | null)[] | null {
  if (groups.length > 1 && drop.totalUses > LIMITS.useGroups) return null;
  const repeats = (use: Use) => (groups.length === 1 ? 1 : usesInGroup(use));
  if (!budget.spend(groups.reduce((gas, { use }) => gas + gasToShowAssets(use) * repeats(use), 0))) return null;
  return groups.flatMap(({ use, assets }) => {
    const calls = assets.filter(isCall).map(writeCallV2);
    return Array<CallV2[] | null>(repeats(use)).fill(calls.length === 0 ? null : calls);
  });
}

type TypeFields = Pick<DropInfo, "simple" | "nft" | "ft" | "fc" | "registered_uses">;

export function typeOf(drop: Drop, details: Details, groups: Group[], budget: Budget): TypeFields {
  const others = groups.flatMap(({ assets }) => assets.filter(isTokenOrCall));
  const [token] = others;
  const sender = drop.stockOwner || null;
  if (groups.length === 1 && others.length === 1 && token !== undefined && drop.pools.length === 1) {
    const { stock, unit, registration } = poolOf(drop, 0);
    const shared = { contract_id: token.contract, sender_id: sender };
    const uses = Math.min(Number(stock / unit), Number.MAX_SAFE_INTEGER);
    if (token.kind === "nft") return { nft: shared, registered_uses: uses };
    return { ft: { ...shared, balance_per_use: `${unit}`, ft_storage: `${registration}` }, registered_uses: uses };
  }
  const uses = drop.lazyNear > 0n ? drop.registeredUses : drop.nextKeyId * drop.totalUses - drop.claimCount;
  if (groups.length === 0 || !others.every(isCall)) return { registered_uses: uses };
  if (others.length === 0 && !groups.some(({ use }) => use.isNullUse)) {
    const simple = groups.length === 1 ? { lazy_register: details.lazyRegister } : undefined;
    return { simple, registered_uses: uses };
  }
  const methods = methodsOf(drop, groups, budget);
  return { fc: methods === null ? undefined : { methods }, registered_uses: uses };
}
