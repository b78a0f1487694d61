import { plainText } from "../../client/text";
import type { AllowedContract, TrialRules } from "../../client/trial";
import { nearText } from "../languages/format";
import { say, untranslated } from "../languages/say";
import { AssetRow } from "../ui/asset-row";

export const trialAmount = (yocto: bigint, round: "up" | "down" = "down") => nearText(yocto, { places: 4, round });

function limitText(maxDeposit: bigint | null): string {
  if (maxDeposit === null) return say("anyAmount");
  return maxDeposit > 0n ? say("upToAmount", { amount: trialAmount(maxDeposit) }) : say("gasOnly");
}

function Allowance({ contractId, methods, maxDeposit }: AllowedContract) {
  const what = methods === "*" ? say("anyMethod") : untranslated(plainText(methods.join(", "), 500) ?? "");
  return <AssetRow kind="call" title={untranslated(contractId)} facts={[what, limitText(maxDeposit)]} />;
}

export const TrialRulesList = ({ rules, balance, label }: { rules: TrialRules; balance: bigint; label: string }) => (
  <ul class="assets">
    <AssetRow kind="near" title={untranslated(trialAmount(balance))} facts={[label]} />
    {rules.contracts.map((contract, index) => (
      <Allowance key={index} {...contract} />
    ))}
  </ul>
);

export const repaymentText = ({ repay, funderId }: TrialRules) =>
  repay > 0n && say("repayment", { amount: trialAmount(repay, "up"), account: funderId });
