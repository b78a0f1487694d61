import { type Args, asAccountId, asList, optional } from "../../shared/args";
import { storageCost, thisAccount, toGas } from "../../shared/context";
import { ContractError } from "../../shared/errors";
import { formatKey, type Key } from "../../shared/keys";
import { utf8Decode } from "../../shared/native";
import { pageOf } from "../../shared/pages";
import { countKey } from "../../shared/table";
import { tokensAndCallsOf, writeAssets } from "../assets";
import { nextToken, tokenIdText } from "../assets/nft";
import { MOVE_GAS, topUpCost, unspentAllowance, unspentEscrow } from "../lifecycle/link-costs";
import { unspentMoves } from "../lifecycle/movable-links";
import { bytesToReplace } from "../lifecycle/replace-key";
import { undeliveredAssets } from "../lifecycle/undelivered";
import { claimRequest } from "../parse/claim";
import { asClaimMethod } from "../parse/config";
import { checkClaim, checkCollection, passwordHash } from "../rules/claim";
import { requiredGasToCreate } from "../rules/new-account";
import type { Asset } from "../state/assets";
import { keyInDrop } from "../state/drop-keys";
import { type Drop, dropDetails, dropIdText, findDrop } from "../state/drops";
import { asKeyOrId, asLinkKey, tokenIdOf } from "../state/link-ids";
import {
  dropOf,
  EVERY_USE,
  findLink,
  labels,
  type Link,
  linkId,
  links,
  nextUse,
  nextUseNumber,
  passwords,
} from "../state/links";
import { hasOwner, isMovable, movableOf } from "../state/movables";
import { poolOf } from "../state/pools";
import { undeliveredAt } from "../state/undelivered";
import { type Use, useKey, uses } from "../state/uses";
import {
  type ClaimMethod,
  type ClaimStatus,
  type FtEntry,
  type KeyInfo,
  LIMITS,
  type MoveTerms,
  type NftEntry,
  type Refusal,
  type RefusalCode,
  type Undelivered,
} from "../wire";
import { Budget, gasToShowAssets } from "./budget";

const ofKind = (assets: Asset[], kind: string) => assets.filter((asset) => asset.kind === kind);

function ftList(assets: Asset[]): FtEntry[] {
  return ofKind(assets, "ft").map(({ amount, contract }) => ({ amount: `${amount}`, contract_id: contract }));
}

function callList(assets: Asset[]): KeyInfo["fc_list"] {
  return writeAssets(ofKind(assets, "call")).flatMap((entry) => (Array.isArray(entry) ? [{ methods: entry }] : []));
}

function nftList(assets: Asset[], { dropNumber }: Link): NftEntry[] {
  return ofKind(assets, "nft").flatMap((asset) => {
    const tokenId = nextToken(asset, dropNumber);
    return tokenId === null ? [] : [{ token_id: tokenIdText(tokenId), contract_id: asset.contract }];
  });
}

function nextNear(link: Link, use: Use): bigint {
  return link.usesMade < use.totalUses ? use.near + link.extraNear : 0n;
}

function keyInfo(key: Key, budget = new Budget()): KeyInfo {
  const link = findLink(key);
  const use = nextUse(link);
  const label = link.hasLabel ? labels.require(linkId(link)) : null;
  const drop = dropOf(link);
  const movable = isMovable(drop) ? movableOf(link) : null;
  const isWhole = !use.hasTokensOrCalls || budget.spend(gasToShowAssets(use));
  const assets = isWhole && link.usesMade < use.totalUses ? tokensAndCallsOf(use, link.extraFts) : [];
  const lists = { ft_list: ftList(assets), nft_list: nftList(assets, link), fc_list: callList(assets) };
  const near = `${nextNear(link, use)}`;
  const publicKey = formatKey(key);
  const dropId = dropIdText(use.dropId);
  const usesLeft = use.totalUses - link.usesMade;
  return {
    required_gas: `${requiredGasToCreate(use)}`,
    yoctonear: near,
    ft_list: lists.ft_list,
    nft_list: lists.nft_list,
    yoctoNEAR: near,
    balance: near,
    ft_data: lists.ft_list,
    nft_data: lists.nft_list,
    drop_id: dropId,
    pk: publicKey,
    cur_key_use: link.usesMade + 1,
    remaining_uses: usesLeft,
    last_used: link.lastUsedNs,
    allowance: unspentAllowance(drop, link),
    key_id: link.keyId,
    fc_list: lists.fc_list,
    pub_key: publicKey,
    token_id: tokenIdOf(drop, link),
    owner_id: movable?.owner || label?.owner || thisAccount(),
    uses_remaining: usesLeft,
    metadata: typeof label?.metadata === "string" ? utf8Decode(label.metadata) : null,
    recipient_id: link.recipient || null,
    payer_id: link.buyer || use.funder,
    escrow: `${unspentEscrow(drop, link) + unspentMoves(drop, link)}`,
    undelivered: link.undelivered,
    moves_left: movable?.movesLeft,
    abridged: !isWhole || undefined,
  };
}

/** Gives a function that shows the links of one list. */
function listedKeyInfo(): (key: Key) => KeyInfo {
  const budget = new Budget();
  return (key) => budget.forItem((own) => keyInfo(key, own));
}

export function getKeyInformation(args: Args): KeyInfo {
  return keyInfo(asLinkKey(args.key, "key"));
}

export function getKeyInformationBatch(args: Args): (KeyInfo | null)[] {
  const show = listedKeyInfo();
  return asList(args.keys, "keys", LIMITS.keysPerCall, asKeyOrId).map((key) =>
    key === null ? null : links.get(key) && show(key),
  );
}

export function getKeyBalance(args: Args): string {
  const link = findLink(asLinkKey(args.key, "key"));
  const use = nextUse(link);
  // Keypom v2 answers with the drop's amount even for a null use.
  return `${(use.isNullUse && dropDetails.get(countKey(link.dropNumber))?.depositPerUse) || nextNear(link, use)}`;
}

export function getKeys(args: Args): KeyInfo[] {
  return pageOf(args, links.length, (slot) => links.keyAt(slot)).map(listedKeyInfo());
}

export function getKeysForDrop(args: Args): KeyInfo[] {
  const drop = findDrop(args.drop_id);
  return pageOf(args, drop.linkCount, (slot) => keyInDrop(drop, slot)).map(listedKeyInfo());
}

export function getUndelivered(args: Args): Undelivered[] {
  const link = findLink(asLinkKey(args.key, "key"));
  return pageOf(args, link.undelivered, (index) => {
    const record = undeliveredAt(link, index);
    const assets = undeliveredAssets(link, record);
    return {
      index,
      account_id: record.accountId,
      use: record.useNumber,
      ft_list: ftList(assets),
      nft_list: ofKind(assets, "nft").map(({ contract }) => ({ contract_id: contract })),
      fc_list: callList(assets),
      required_gas: `${uses.require(useKey(link.dropNumber, record.group)).requiredGas}`,
      pays_registration: ofKind(assets, "ft").reduce((sum, { deposit }) => sum + deposit, 0n) <= record.escrow,
      escrow: `${record.escrow}`,
    };
  });
}

function whyNotClaimable(key: Key, link: Link, use: Use, args: Args): Refusal | null {
  const method = optional(args.method, "method", asClaimMethod) ?? (use.onlyMethod || "claim");
  const accountId = optional(args.account_id, "account_id", asAccountId);
  const request = claimRequest(method, accountId ?? "", "", args, null);
  try {
    if (request.collect === null) checkClaim(key, link, use, request);
    else checkCollection(key, link, request, "link");
    return null;
  } catch (error) {
    if (error instanceof ContractError) return { code: error.code as RefusalCode, facts: error.facts };
    throw error;
  }
}

function guardsAnyUseLeft(link: Link): boolean {
  return passwords.require(linkId(link)).useNumbers.some((use) => use === EVERY_USE || use > link.usesMade);
}

function moveTerms(drop: Drop, key: Key, link: Link): MoveTerms {
  const movable = movableOf(link);
  return {
    moves_left: movable.movesLeft,
    required_gas: `${toGas(MOVE_GAS)}`,
    // The empty key stands for any new one that is no longer than the old.
    deposit: `${topUpCost(drop, link) + storageCost(bytesToReplace(link, key, ""))}`,
    owner_id: hasOwner(movable) ? movable.owner : null,
    password_key: formatKey(movable.passwordKey || key),
  };
}

export function getClaimStatus(args: Args): ClaimStatus {
  const key = asLinkKey(args.key, "key");
  const link = findLink(key);
  const use = nextUse(link);
  const refusal = whyNotClaimable(key, link, use, args);
  const drop = dropOf(link);
  const metadata = drop.hasDetails ? dropDetails.require(countKey(drop.number)).metadata : null;
  const nftStock = drop.pools.map(([kind], index) => (kind === "nft" ? Number(poolOf(drop, index).stock) : 0));
  const methods: ClaimMethod[] = use.onlyMethod ? [use.onlyMethod] : ["claim", "create_account_and_claim"];
  return {
    claimable: refusal === null,
    refusal,
    use: nextUseNumber(link),
    uses_remaining: use.totalUses - link.usesMade,
    needs_password: passwordHash(link) !== null,
    has_passwords: (link.hasPasswords && guardsAnyUseLeft(link)) || undefined,
    methods,
    root_account_id: use.root,
    recipient_id: link.recipient || null,
    required_gas: `${requiredGasToCreate(use)}`,
    top_up_cost: `${topUpCost(drop, link)}`,
    refund_deposit: use.refundsDeposit,
    funder_id: drop.funder,
    drop_metadata: metadata === null ? null : utf8Decode(metadata),
    end_ns: use.endNs === null ? null : `${use.endNs}`,
    nfts_in_stock: nftStock.reduce((sum, stock) => sum + stock, 0),
    key_info: keyInfo(key),
    move: isMovable(drop) ? moveTerms(drop, key, link) : undefined,
  };
}
