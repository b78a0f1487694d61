// Keypom v3's `create_drop`.
import {
  type Args,
  asAccountId,
  asBoolean,
  asCount,
  asList,
  asObject,
  asU64,
  isGiven,
  optional,
} from "../../shared/args";
import { invalidArgument, limitExceeded } from "../../shared/errors";
import type { ByteString } from "../../shared/native";
import { asTokenMetadata, metadataJson } from "../../shared/nft-metadata";
import { asRoyalty } from "../../shared/royalties";
import { asNear, asOtherAccount } from "../amounts";
import { readAsset } from "../assets";
import { asDropId, DETAILS } from "../state/drops";
import type { NftTerms } from "../state/movables";
import { SALE } from "../state/sales";
import { LIMITS } from "../wire";
import {
  asAccountList,
  asClaimMethod,
  asCreationFields,
  asDropMetadata,
  asSale,
  asTimeRules,
  callRulesOf,
  configToKeep,
} from "./config";
import type { DropSpec, SaleSpec, UseSpec } from "./specs";

function asNewDropId(value: unknown, name: string): ByteString {
  const id = asDropId(value, name);
  // A colon separates the drop from the key in a token id.
  if (id === "" || id.includes(":")) throw invalidArgument(name, "a name with no colon", value);
  return id;
}

function asGroup(value: unknown, name: string): UseSpec {
  const group = asObject(value, name);
  const assets = asList(group.assets, `${name}.assets`, LIMITS.assetsPerUse, readAsset).flat();
  if (assets.length > LIMITS.assetsPerUse) throw limitExceeded(`${name}.assets`, LIMITS.assetsPerUse, assets.length);
  const uses = asCount(group.uses, `${name}.uses`, 1, LIMITS.usesPerKey);
  const at = `${name}.config`;
  const config = optional(group.config, at, asObject) ?? {};
  return {
    uses,
    assets,
    rules: {
      ...optional(config.time, `${at}.time`, asTimeRules),
      ...callRulesOf(config, at),
      root: optional(config.root_account_id, `${at}.root_account_id`, asAccountId) ?? "",
      onlyMethod: optional(config.permissions, `${at}.permissions`, asClaimMethod) ?? "",
      refundsDeposit: optional(config.refund_deposit, `${at}.refund_deposit`, asBoolean) ?? false,
      creationFields: asCreationFields(config.account_creation_keypom_args ?? {}, `${at}.account_creation_keypom_args`),
    },
  };
}

/** `add_key_allowlist` is stored as a sale with an allowlist and no price. */
function saleOf(config: Args): SaleSpec | null {
  const adders = optional(config.add_key_allowlist, "drop_config.add_key_allowlist", asAccountList);
  if (adders === null) return optional(config.sale, "drop_config.sale", asSale);
  if (isGiven(config.sale)) throw invalidArgument("drop_config.sale", "nothing beside add_key_allowlist", config.sale);
  return { terms: { ...SALE, hasAllowlist: true }, allowlist: adders, blocklist: [] };
}

function asNftTerms(value: unknown, name: string): NftTerms {
  const config = asObject(value, name);
  const at = `${name}.token_metadata`;
  const royalties = asRoyalty(config.royalties ?? {}, `${name}.royalties`, LIMITS.royaltyReceivers);
  // NEAR that a market sent here would belong to nobody.
  for (const [receiver] of royalties) asOtherAccount(receiver, `${name}.royalties`);
  const metadata = asTokenMetadata(config.token_metadata ?? {}, at);
  return { version: 1, metadataJson: metadataJson(metadata, at, LIMITS.tokenMetadataBytes), royalties };
}

export function parseDropV3(args: Args): DropSpec {
  const id = asNewDropId(args.drop_id, "drop_id");
  const groups = asList(args.asset_data, "asset_data", LIMITS.useGroups, asGroup);
  if (groups.length === 0) throw invalidArgument("asset_data", "at least one entry", groups);
  const given = optional(args.drop_config, "drop_config", asObject);
  const config = given ?? {};
  const requiredGas = optional(config.required_gas, "drop_config.required_gas", asU64);
  const deletesWhenEmpty = optional(config.delete_empty_drop, "drop_config.delete_empty_drop", asBoolean);
  const sale = saleOf(config);
  const nftTerms = optional(config.nft_keys_config, "drop_config.nft_keys_config", asNftTerms);
  return {
    id,
    groups,
    gas: { exactly: requiredGas || null, atLeast: 0n, isLean: requiredGas !== null },
    sale,
    nftTerms,
    details: given && {
      ...DETAILS,
      metadata: optional(config.metadata, "drop_config.metadata", asDropMetadata),
      configV3: configToKeep(config, "drop_config"),
    },
    options: {
      // A drop that others may add links to should outlive its first claim.
      endsWithLastClaim: deletesWhenEmpty ?? sale === null,
      survivesLastDeletion: deletesWhenEmpty === false,
      autoWithdraw: optional(config.auto_withdraw, "drop_config.auto_withdraw", asBoolean) ?? false,
      extraAllowance: optional(config.extra_allowance_per_key, "drop_config.extra_allowance_per_key", asNear) ?? 0n,
      movesPerKey: asCount(
        config.moves_per_key ?? (nftTerms ? 1 : 0),
        "drop_config.moves_per_key",
        0,
        LIMITS.movesPerKey,
      ),
    },
  };
}
