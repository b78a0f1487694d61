// A new campaign, from its form to its stored secrets. Nothing here spends.
import { useState } from "preact/hooks";
import { Screen } from "../../ui/screen";
import { useSteps } from "../../ui/steps";
import { useFunder, WithWallet } from "../account";
import { readDashboardConfig } from "../config";
import type { ResultOf } from "../work/in-worker";
import { newForm } from "./form";
import { FormScreen } from "./form-screen";
import { Review } from "./review";

export function Create() {
  const funder = useFunder();
  const [form, setForm] = useState(() => newForm(readDashboardConfig()));
  const [planned, setPlanned] = useState<{ title: string; plan: ResultOf<"plan"> }>();
  const steps = useSteps<{ step: "review" }>("create", { step: "start" });
  if (!funder) {
    return (
      <Screen
        icon="wallet"
        title="New campaign"
        text="Your wallet pays for the links, and gets back what nobody claims."
      >
        <WithWallet>{() => null}</WithWallet>
      </Screen>
    );
  }
  if (steps.place.step === "review" && planned?.plan.campaign.funderId === funder.accountId) {
    return <Review {...planned} onBack={() => steps.backTo({ step: "start" })} />;
  }
  return (
    <FormScreen
      form={form}
      funderId={funder.accountId}
      onChange={(changed) => {
        setForm(changed);
        setPlanned(undefined);
      }}
      onPlanned={(title, plan) => {
        setPlanned({ title, plan });
        steps.go({ step: "review" });
      }}
    />
  );
}
