// From a drop's description to the arguments that the contract takes.
import {
  LIMITS,
  type Asset,
  type AssetData,
  type CallV3,
  type ConfigV3,
  type DropInfo,
  type SaleTerms,
  type TokenGas,
  type UseConfig,
} from "../../contracts/linkdrop/wire/index";
import { parseGas, parseNear, parseTokenAmount } from "../amounts";
import type { Client } from "../client";
import { encodeJson, isObject, tryParseJson } from "../json";
import { checkAccountId } from "../near/account-id";
import {
  count,
  flag,
  invalid,
  listOf,
  momentInNs,
  objectOf,
  oneOf,
  parsedBy,
  secondsInNs,
  text,
  type Fields,
  type Reader,
} from "./fields";
import { readFt, type Fts, type FtTerms } from "./fts";
import type { DropSpec } from "./spec";

export const account = parsedBy((id) => checkAccountId(id));
export const yocto = parsedBy((amount) => `${parseNear(amount)}`);
const gas = parsedBy((amount) => `${parseGas(amount)}`);

export const moveCount: Reader<number> = (value, path) => {
  if (typeof value === "number" && Number.isInteger(value) && value >= 0 && value <= LIMITS.movesPerKey) return value;
  throw invalid(path, `a whole number from 0 to ${LIMITS.movesPerKey}`);
};

const injectedFields = objectOf((fields) => ({
  account_id_field: fields.optional("accountId", text),
  drop_id_field: fields.optional("dropId", text),
  key_id_field: fields.optional("keyId", text),
  funder_id_field: fields.optional("funderId", text),
}));

const callArguments: Reader<string> = (value, path) => {
  if (isObject(value)) return new TextDecoder().decode(encodeJson(value));
  if (typeof value === "string" && (value === "" || isObject(tryParseJson(value)))) return value;
  throw invalid(path, "an object, or the JSON text of one");
};

const call = objectOf((fields): CallV3 => {
  const receiverId = fields.optional("receiverId", account);
  const toClaimer = fields.optional("toClaimer", flag);
  if (Boolean(toClaimer) === (receiverId !== undefined)) throw invalid(fields.path, "given a receiverId or toClaimer");
  return {
    receiver_id: receiverId ?? "",
    receiver_to_claimer: toClaimer,
    method_name: fields.required("method", text),
    args: fields.optional("args", callArguments) ?? "",
    attached_deposit: fields.optional("deposit", yocto) ?? "0",
    attached_gas: fields.optional("gas", gas) ?? "0",
    keypom_args: fields.optional("inject", injectedFields),
    user_args_rule: fields.optional("userArgs", oneOf("AllUser", "FunderPreferred", "UserPreferred", "MarkersOnly")),
  };
});

function readRules(fields: Fields, defaults: UseConfig = {}): UseConfig {
  const time = {
    start: fields.optional("opensAt", momentInNs) ?? defaults.time?.start,
    end: fields.optional("expiresAt", momentInNs) ?? defaults.time?.end,
    throttle: fields.optional("throttleSeconds", secondsInNs) ?? defaults.time?.throttle,
    interval: fields.optional("intervalSeconds", secondsInNs) ?? defaults.time?.interval,
  };
  const only = fields.optional("only", oneOf("existing-account", "new-account"));
  return {
    time: Object.values(time).some((rule) => rule !== undefined) ? time : undefined,
    permissions: only ? (only === "new-account" ? "create_account_and_claim" : "claim") : defaults.permissions,
    root_account_id: fields.optional("rootAccountId", account) ?? defaults.root_account_id,
    account_creation_keypom_args:
      fields.optional("rootInject", injectedFields) ?? defaults.account_creation_keypom_args,
    refund_deposit: fields.optional("nearOnlyForNewAccounts", flag) ?? defaults.refund_deposit,
    prove_account: fields.optional("proveAccount", flag) ?? defaults.prove_account,
    max_tries: fields.optional("maxTries", count) ?? defaults.max_tries,
  };
}

const readToken = (fields: Fields) => ({
  contractId: fields.required("contractId", account),
  gas: fields.optional("gas", gas),
});

/** A token's amount stays as it was written until the token has told its decimals. */
const ft = objectOf((fields) => ({
  ...readToken(fields),
  ...fields.required("amount", (amount, path) => ({ amount, path })),
  registrationCost: fields.optional("registrationCost", parsedBy(parseNear)),
}));

const nft = objectOf(readToken);

const readUse = (fields: Fields, defaults?: UseConfig) => ({
  uses: fields.optional("times", count) ?? 1,
  near: fields.optional("near", yocto),
  fts: fields.optional("fts", listOf(ft)) ?? [],
  nfts: fields.optional("nfts", listOf(nft)) ?? [],
  calls: fields.optional("calls", listOf(call)) ?? [],
  config: readRules(fields, defaults),
});

export const readSaleTerms = (fields: Fields): SaleTerms => ({
  price_per_key: fields.optional("price", yocto),
  max_num_keys: fields.optional("maxLinks", count),
  start: fields.optional("opensAt", momentInNs),
  end: fields.optional("endsAt", momentInNs),
  auto_withdraw_funds: fields.optional("payOutAtOnce", flag),
});

const sale = objectOf((fields) => ({
  ...readSaleTerms(fields),
  allowlist: fields.optional("allowlist", listOf(account)),
  blocklist: fields.optional("blocklist", listOf(account)),
}));

const royalties: Reader<Record<string, number>> = (value, path) => {
  if (!isObject(value)) throw invalid(path, "an object");
  return Object.fromEntries(
    Object.entries(value).map(([id, share]) => [account(id, path), count(share, `${path}.${id}`)]),
  );
};

const nftLinks = objectOf((fields) => ({
  token_metadata: {
    title: fields.optional("title", text),
    description: fields.optional("description", text),
    media: fields.optional("media", text),
  },
  royalties: fields.optional("royalties", royalties),
}));

const drop = objectOf((fields) => {
  const useList: Reader<ReturnType<typeof readUse>[]> = (value, path) => {
    const defaults = readRules(fields);
    return listOf(objectOf((use) => readUse(use, defaults)))(value, path);
  };
  const uses = fields.optional("uses", useList) ?? [readUse(fields)];
  const config: ConfigV3 = {
    metadata: fields.optional("metadata", text),
    required_gas: fields.optional("claimGas", (value, path) => (value === "lean" ? "0" : gas(value, path))),
    extra_allowance_per_key: fields.optional("extraAllowance", yocto),
    moves_per_key: fields.optional("movesPerLink", moveCount),
    nft_keys_config: fields.optional("asNfts", nftLinks),
    sale: fields.optional("sale", sale),
    add_key_allowlist: fields.optional("coFunders", listOf(account)),
    delete_empty_drop: fields.optional("deleteWhenEmpty", flag) ?? false,
    auto_withdraw: fields.optional("autoWithdraw", flag),
  };
  return { uses, config };
});

export interface WireDrop {
  asset_data: AssetData[];
  drop_config: ConfigV3;
  token_gas?: TokenGas;
}

/** `describeDrop`, with what it learnt of the tokens. A drop that was `begun` earlier has settled their prices. */
export async function readDescription(client: Client, spec: DropSpec, begun: DropInfo | null = null) {
  const { uses, config } = drop(spec, "drop");
  const allFts = uses.flatMap((use) => use.fts);
  function namedCost(id: string): bigint | undefined {
    const settled = begun?.ft_asset_data.find((pool) => pool.contract_id === id)?.registration_cost;
    if (settled !== undefined) return BigInt(settled);
    return allFts.find((ft) => ft.contractId === id && ft.registrationCost !== undefined)?.registrationCost;
  }

  const fts = new Map<string, FtTerms>();
  const assetData: AssetData[] = [];
  for (const use of uses) {
    const assets: Asset[] = use.near === undefined ? [] : [{ yoctonear: use.near }];
    for (const { contractId, amount, path } of use.fts) {
      const token = fts.get(contractId) ?? (await readFt(client, contractId, namedCost(contractId)));
      fts.set(contractId, token);
      const units = parsedBy((written) => parseTokenAmount(written, token.metadata))(amount, path);
      assets.push({
        ft_contract_id: contractId,
        ft_amount: `${units}`,
        registration_cost: `${token.registrationCost}`,
      });
    }
    assets.push(...use.nfts.map(({ contractId }) => ({ nft_contract_id: contractId })));
    if (use.calls.length > 0) assets.push(use.calls);
    assetData.push({ uses: use.uses, assets: assets.length > 0 ? assets : [null], config: use.config });
  }
  const wire: WireDrop = { asset_data: assetData, drop_config: config };
  for (const { contractId, gas } of [...allFts, ...uses.flatMap((use) => use.nfts)]) {
    if (gas !== undefined) wire.token_gas = { [contractId]: gas, ...wire.token_gas };
  }
  return { wire, fts: fts as Fts };
}

/** Checks a description and turns it into the contract's arguments, asking each token for its decimals. */
export async function describeDrop(client: Client, spec: DropSpec): Promise<WireDrop> {
  return (await readDescription(client, spec)).wire;
}
