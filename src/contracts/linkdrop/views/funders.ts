import { type Args, asAccountId } from "../../shared/args";
import { utf8Decode } from "../../shared/native";
import { availableBalance } from "../ledger/balances";
import { hasAccount } from "../state/accounts";
import { funderMetadata } from "../state/funder-metadata";
import type { ViewMethods } from "../wire";

export function getFunderInfo(args: Args): ViewMethods["get_funder_info"]["result"] {
  const funder = asAccountId(args.account_id, "account_id");
  const record = funderMetadata.get(funder);
  if (record === null && !hasAccount(funder)) return null;
  return { balance: availableBalance(funder), metadata: record && utf8Decode(record.json) };
}
