import { type Args, asAccountId, isGiven, optional } from "../../shared/args";
import { toGas } from "../../shared/context";
import { parseJson, utf8Decode } from "../../shared/native";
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
  DETAILS,
  type Details,
  type Drop,
  dropDetails,
  dropIdText,
  drops,
  findDrop,
  funderDropList,
} from "../state/drops";
import { dropOf, findLink, nextUse } from "../state/links";
import { itemAt } from "../state/lists";
import { findPoolIndex, poolKey, poolOf, tokenAt } from "../state/pools";
import { saleOf } from "../state/sales";
import { type Use, usesInGroup, usesOf } from "../state/uses";
import type { AssetData, ConfigV3, DropInfo } from "../wire";
import { configOf, type Group, saleTermsOf, timeOf, typeOf } from "./keypom-v2";
import { asLinkKey } from "./keys";

const TOKEN_IDS_SHOWN = 100;

function assetDataOf({ use, assets }: Group): AssetData {
  const config = {
    time: timeOf(use),
    permissions: use.onlyMethod || null,
    account_creation_keypom_args: use.creationFields?.some(isGiven) ? writeFields(use.creationFields) : null,
    root_account_id: use.isRootCustom ? use.root : null,
    refund_deposit: use.refundsDeposit || null,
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
  };
}

function stockOf(drop: Drop): Pick<DropInfo, "nft_asset_data" | "ft_asset_data"> {
  const stock: ReturnType<typeof stockOf> = { nft_asset_data: [], ft_asset_data: [] };
  drop.pools.forEach(([kind, contract], index) => {
    const pool = poolOf(drop, index);
    const token = { contract_id: contract, token_gas: pool.gas === 0 ? undefined : `${toGas(pool.gas)}` };
    if (kind === "ft") {
      const amounts = { balance_avail: `${pool.stock}`, registration_cost: `${pool.registration}` };
      stock.ft_asset_data.push({ ...token, ...amounts });
    } else {
      const tokenIds = tokenIdsOf(drop, index, { limit: TOKEN_IDS_SHOWN });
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

function dropInfo(drop: Drop, askedUse: Use | null): DropInfo {
  const uses = usesOf(drop);
  const groups = uses.map((use) => ({ use, assets: use.assets.map(unpackAsset) }));
  const details = drop.hasDetails ? dropDetails.require(countKey(drop.number)) : DETAILS;
  const metadata = details.metadata === null ? null : utf8Decode(details.metadata);
  return {
    drop_id: dropIdText(drop.id),
    owner_id: drop.funder,
    deposit_per_use: `${details.depositPerUse ?? askedUse?.near ?? most(uses.map((use) => use.near))}`,
    ...typeOf(drop, details, groups),
    config: uses[0] === undefined ? null : configOf(drop, details, uses[0]),
    metadata,
    required_gas: `${most((askedUse === null ? uses : [askedUse]).map(requiredGasToCreate))}`,
    next_key_id: drop.nextKeyId,
    funder_id: drop.funder,
    max_key_uses: drop.totalUses,
    asset_data: groups.map(assetDataOf),
    drop_config: dropConfigOf(drop, details, metadata),
    ...stockOf(drop),
    key_count: drop.linkCount,
    claim_count: drop.claimCount,
    deleted_key_count: drop.deletedLinks,
    closing: drop.closing,
  };
}

export function getDropInformation(args: Args): DropInfo {
  if (!isGiven(args.key)) return dropInfo(findDrop(args.drop_id), null);
  const link = findLink(asLinkKey(args.key, "key"));
  return dropInfo(dropOf(link), nextUse(link));
}

export function getDrops(args: Args): DropInfo[] {
  return pageOf(args, drops.length, (slot) => dropInfo(drops.table.require(drops.keyAt(slot)), null));
}

export function getDropSupplyForFunder(args: Args): number {
  return accountOf(asAccountId(args.account_id, "account_id")).dropCount;
}

export function getDropsForFunder(args: Args): DropInfo[] {
  const funder = asAccountId(args.account_id, "account_id");
  const dropAt = (slot: number) => drops.table.require(itemAt(funderDropList(funder), slot));
  return pageOf(args, accountOf(funder).dropCount, (slot) => dropInfo(dropAt(slot), null));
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
