import { formatNear } from "../../client";
import { plainText } from "../../client/text";
import type { AllowedContract, TrialRules } from "../../client/trial";
import { ItemList } from "../claim/item-list";
import type { Item } from "../claim/items";

export const nearText = (yocto: bigint, round: "up" | "down" = "down") => formatNear(yocto, { places: 4, round });

function allowance({ contractId, methods, maxDeposit }: AllowedContract): Item {
  const what = methods === "*" ? "Any method" : plainText(methods.join(", "), 500);
  const limit = maxDeposit === null ? "any amount" : maxDeposit > 0n ? `up to ${nearText(maxDeposit)}` : "gas only";
  return { kind: "call", title: contractId, source: `${what} · ${limit}${maxDeposit ? " a call" : ""}` };
}

export function TrialRulesList({ rules, balance, label }: { rules: TrialRules; balance: bigint; label: string }) {
  const funds: Item = { kind: "near", title: nearText(balance), source: `${label}, to spend on the apps below` };
  return <ItemList items={[funds, ...rules.contracts.map(allowance)]} />;
}

export const repaymentText = ({ repay, funderId }: TrialRules): string =>
  repay > 0n ? `Keeping it pays ${nearText(repay, "up")} of its balance back to ${funderId}.` : "";
