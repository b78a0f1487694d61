import { type Args, asAccountId, asList, isGiven, optional } from "../../shared/args";
import { toGas } from "../../shared/context";
import { type ByteString, parseJson, utf8Decode } from "../../shared/native";
import { pageOf } from "../../shared/pages";
import { countKey } from "../../shared/table";
import { writeAssets } from "../assets";
import { writeFields } from "../assets/call-arguments";
import { tokenIdText } from "../assets/nft";
import { requiredGasToCreate } from "../rules/new-account";
import { whyNotAdmitted } from "../rules/sale";
import { accountOf } from "../state/accounts";
import { unpackAsset } from "../state/assets";
import {
  asDropId,
  DETAILS,
  type Details,
  type Drop,
  dropDetails,
  dropIdText,
  drops,
  findDrop,
  funderDropList,
} from "../state/drops";
import { asLinkKey } from "../state/link-ids";
import { dropOf, findLink, nextUse } from "../state/links";
import { itemAt } from "../state/lists";
import { findPoolIndex, poolKey, poolOf, tokenAt } from "../state/pools";
import { saleOf } from "../state/sales";
import { type Use, useKey, uses, usesInGroup } from "../state/uses";
import { type AssetData, type ConfigV3, type DropInfo, LIMITS } from "../wire";
import { Budget, TO_SHOW } from "./budget";
import { configOf, type Group, saleTermsOf, timeOf, typeOf } from "./keypom-v2";

const TOKEN_IDS_SHOWN = 100;

function assetDataOf({ use, assets }: Group): AssetData {
  const config = {
    time: timeOf(use),
    permissions: use.onlyMethod || null,
    account_creation_keypom_args: use.creationFields?.some(isGiven) ? writeFields(use.creationFields) : null,
    root_account_id: use.isRootCustom ? use.root : null,
    refund_deposit: use.refundsDeposit || null,
    prove_account: use.provesAccount || undefined,
    max_tries: use.maxTries > 1 ? use.maxTries : undefined,
  };
  const hasConfig = Object.values(config).some(isGiven);
  return { uses: usesInGroup(use), assets: writeAssets(assets), config: hasConfig ? config : null };
}

function dropConfigOf(drop: Drop, { configV3 }: Details, metadata: string | null): ConfigV3 | null {
  if (configV3 === null) return metadata === null ? null : { metadata };
  const given = parseJson(configV3) as ConfigV3;
  return {
    metadata,
    add_key_allowlist: given.add_key_allowlist ?? null,
    delete_empty_drop: given.delete_empty_drop ?? null,
    extra_allowance_per_key: given.extra_allowance_per_key ?? null,
    required_gas: given.required_gas ?? null,
    auto_withdraw: given.auto_withdraw ?? null,
    sale: given.add_key_allowlist ? null : saleTermsOf(drop),
    moves_per_key: drop.movesPerKey || undefined,
    nft_keys_config: given.nft_keys_config ?? undefined,
  };
}

function stockOf(drop: Drop, budget: Budget): Pick<DropInfo, "nft_asset_data" | "ft_asset_data"> {
  const stock: ReturnType<typeof stockOf> = { nft_asset_data: [], ft_asset_data: [] };
  drop.pools.forEach(([kind, contract], index) => {
    const pool = poolOf(drop, index);
    const token = {
      contract_id: contract,
      token_gas: pool.gas === 0 ? undefined : `${toGas(pool.gas)}`,
      kept: pool.kept === 0n ? undefined : `${pool.kept}`,
    };
    if (kind === "ft") {
      const amounts = { balance_avail: `${pool.stock}`, registration_cost: `${pool.registration}` };
      stock.ft_asset_data.push({ ...token, ...amounts });
    } else {
      const limit = Math.min(TOKEN_IDS_SHOWN, Number(pool.stock));
      const tokenIds = budget.spend(limit * TO_SHOW.record) ? tokenIdsOf(drop, index, { limit }) : [];
      stock.nft_asset_data.push({ ...token, token_ids: tokenIds, token_count: Number(pool.stock) });
    }
  });
  return stock;
}

function tokenIdsOf(drop: Drop, pool: number, page: Args): string[] {
  const key = poolKey(drop.number, pool);
  return pageOf(page, Number(poolOf(drop, pool).stock), (slot) => tokenIdText(tokenAt(key, slot)));
}

const most = (amounts: bigint[]) => amounts.reduce((largest, amount) => (amount > largest ? amount : largest), 0n);

function groupOf(drop: Drop, group: number): Group {
  const use = uses.require(useKey(drop.number, group));
  return { use, assets: use.assets.map(unpackAsset) };
}

/** Null if they are more than the budget allows. */
function groupsOf(drop: Drop, budget: Budget): Group[] | null {
  if (!budget.spend(drop.storageBytes * TO_SHOW.byte + drop.groupCount * TO_SHOW.record)) return null;
  const groups: Group[] = [];
  for (let index = 0; index < drop.groupCount; index++) {
    const group = groupOf(drop, index);
    if (!budget.spend(group.assets.length * TO_SHOW.asset)) return null;
    groups.push(group);
  }
  return groups;
}

function dropInfo(drop: Drop, askedUse: Use | null, budget: Budget): DropInfo {
  const whole = groupsOf(drop, budget);
  const groups = whole ?? [];
  const shown = askedUse === null ? groups.map(({ use }) => use) : [askedUse];
  const details = whole !== null && drop.hasDetails ? dropDetails.require(countKey(drop.number)) : DETAILS;
  const metadata = details.metadata === null ? null : utf8Decode(details.metadata);
  const stock = stockOf(drop, budget);
  const hasAllIds = stock.nft_asset_data.every((pool) => pool.token_ids.length > 0 || pool.token_count === 0);
  return {
    drop_id: dropIdText(drop.id),
    owner_id: drop.funder,
    deposit_per_use: `${details.depositPerUse ?? most(shown.map((use) => use.near))}`,
    ...typeOf(drop, details, groups, budget),
    config: groups[0] === undefined ? null : configOf(drop, details, groups[0].use),
    metadata,
    required_gas: `${shown.length === 0 ? toGas(drop.attemptGas) : most(shown.map(requiredGasToCreate))}`,
    next_key_id: drop.nextKeyId,
    funder_id: drop.funder,
    max_key_uses: drop.totalUses,
    asset_data: groups.map(assetDataOf),
    drop_config: dropConfigOf(drop, details, metadata),
    ...stock,
    key_count: drop.linkCount,
    claim_count: drop.claimCount,
    deleted_key_count: drop.deletedLinks,
    closing: drop.closing,
    abridged: whole === null || !hasAllIds || undefined,
  };
}

export function getDropInformation(args: Args): DropInfo {
  if (!isGiven(args.key)) return dropInfo(findDrop(args.drop_id), null, new Budget());
  const link = findLink(asLinkKey(args.key, "key"));
  return dropInfo(dropOf(link), nextUse(link), new Budget());
}

export function getDropInformationBatch(args: Args): (DropInfo | null)[] {
  const budget = new Budget();
  return asList(args.drop_ids, "drop_ids", LIMITS.dropsPerCall, asDropId).map((id) => {
    const drop = drops.get(id);
    return drop && budget.forItem((own) => dropInfo(drop, null, own));
  });
}

export function getAssetData(args: Args): AssetData[] {
  const drop = findDrop(args.drop_id);
  return pageOf(args, drop.groupCount, (group) => assetDataOf(groupOf(drop, group)));
}

function pageOfDrops(page: Args, length: number, idAt: (slot: number) => ByteString): DropInfo[] {
  const budget = new Budget();
  return pageOf(page, length, (slot) => budget.forItem((own) => dropInfo(drops.table.require(idAt(slot)), null, own)));
}

export function getDrops(args: Args): DropInfo[] {
  return pageOfDrops(args, drops.length, (slot) => drops.keyAt(slot));
}

export function getDropSupplyForFunder(args: Args): number {
  return accountOf(asAccountId(args.account_id, "account_id")).dropCount;
}

export function getDropsForFunder(args: Args): DropInfo[] {
  const funder = asAccountId(args.account_id, "account_id");
  return pageOfDrops(args, accountOf(funder).dropCount, (slot) => itemAt(funderDropList(funder), slot));
}

/** The named NFT contract's pool, or else the drop's first; -1 if it has none. */
function nftPoolOf(drop: Drop, args: Args): number {
  const contract = optional(args.contract_id, "contract_id", asAccountId);
  return contract === null ? drop.pools.findIndex(([kind]) => kind === "nft") : findPoolIndex(drop, "nft", contract);
}

export function getNftSupplyForDrop(args: Args): number {
  const drop = findDrop(args.drop_id);
  const pool = nftPoolOf(drop, args);
  return pool < 0 ? 0 : Number(poolOf(drop, pool).stock);
}

export function getNftTokenIdsForDrop(args: Args): string[] {
  const drop = findDrop(args.drop_id);
  const pool = nftPoolOf(drop, args);
  return pool < 0 ? [] : tokenIdsOf(drop, pool, args);
}

export function canUserAddKeys(args: Args): boolean {
  const drop = findDrop(args.drop_id);
  const accountId = asAccountId(args.account_id, "account_id");
  const sale = saleOf(drop);
  return sale === null ? accountId === drop.funder : whyNotAdmitted(drop, sale, accountId) === null;
}
