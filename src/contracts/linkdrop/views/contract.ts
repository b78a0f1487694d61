import { type Args, asAccountId } from "../../shared/args";
import { storageCost } from "../../shared/context";
import { allowanceDebt, atLeastZero, CUSHION, holdings, spare, stakedStorage } from "../ledger/spare";
import { LEAST_BALANCE } from "../state/accounts";
import { roleRecordOf } from "../state/contract-roles";
import { listedFunders, prohibitedMethods, settings, sourceMetadataTable, userFees } from "../state/settings";
import { totals } from "../state/totals";
import type { Settings, Solvency, SourceMetadataView, ViewMethods } from "../wire";

export function getSolvency(): Solvency {
  const { owed, inFlight, gasRefunds, headroomBytes, accountsWithoutDrops } = totals();
  const stakedByBalances = LEAST_BALANCE * BigInt(accountsWithoutDrops);
  return {
    holdings: `${holdings()}`,
    storage: `${stakedStorage()}`,
    storage_staked_by_balances: `${stakedByBalances}`,
    storage_headroom: `${storageCost(headroomBytes)}`,
    owed: `${owed}`,
    in_flight: `${inFlight}`,
    allowances: `${allowanceDebt()}`,
    cushion: `${CUSHION}`,
    spare: `${atLeastZero(spare())}`,
    gas_refunds: `${gasRefunds}`,
    solvent: holdings() + stakedByBalances >= stakedStorage() + owed - inFlight,
  };
}

export function getSettings(): Settings {
  const current = settings();
  return {
    format_version: totals().version,
    owner_id: current.owner,
    root_account: current.root,
    trusted_roots: current.trustedRoots,
    drop_fee: `${current.dropFee}`,
    key_fee: `${current.keyFee}`,
    yocto_per_gas: `${current.burnPrice}`,
    purchase_yocto_per_gas: `${current.purchasePrice}`,
    frozen: current.frozen,
    prohibited_methods: prohibitedMethods(),
    features: [
      "token_gas",
      "extra_ft_amounts",
      "registration_cost",
      "collect",
      "max_tries",
      "prove_account",
      "write_off",
      "funder_in_msg",
      "stock_in_msg",
      "funders",
      "moves_per_key",
      "nft_keys_config",
    ],
    funders: listedFunders(),
  };
}

export function getContractRole(args: Args): ViewMethods["get_contract_role"]["result"] {
  const { pools, callers, mark } = roleRecordOf(asAccountId(args.contract_id, "contract_id"));
  const called = callers > 0 ? "call_target" : mark;
  return { role: pools > 0 ? "token" : called, is_marked: mark !== null };
}

const STANDARDS = [
  { standard: "nep171", version: "1.0.0" },
  { standard: "nep177", version: "1.0.0" },
  { standard: "nep178", version: "1.0.0" },
  { standard: "nep181", version: "1.0.0" },
  { standard: "nep199", version: "2.0.0" },
  { standard: "nep297", version: "1.0.0" },
  { standard: "nep330", version: "1.2.0" },
  { standard: "nep452", version: "1.0.0" },
];

export function getSourceMetadata(): SourceMetadataView {
  const { release, link } = sourceMetadataTable.get("") ?? sourceMetadataTable.template;
  return { version: release, link, standards: STANDARDS, build_info: null };
}

export function getFeesPerUser(args: Args): [string, string] | null {
  const fees = userFees.get(asAccountId(args.account_id, "account_id"));
  return fees && [`${fees.dropFee}`, `${fees.keyFee}`];
}
