// One stored campaign, from its funding to its refund.
import { useEffect, useState } from "preact/hooks";
import { openCampaign, type OpenCampaign } from "../../../campaign";
import { isLinkdropError } from "../../../client";
import { Button, LinkButton } from "../../ui/controls";
import { Screen, Waiting } from "../../ui/screen";
import { useSteps } from "../../ui/steps";
import { browserStore } from "../jobs/store";
import { errorText } from "../parts/error-text";
import { PLACES, titleOf } from "../places";
import { CardsScreen } from "./cards";
import { ForgetScreen } from "./forget";
import { type Funded, FundingScreen } from "./funding";
import { LinkScreen } from "./link";
import { ALL_LINKS } from "./link-table";
import { Overview } from "./overview";
import { CampaignRefund } from "./refund";
import type { Step, Visit } from "./visit";
import { useWatch } from "./watch";

export function Manage({ name }: { name: string }) {
  const [store] = useState(() => browserStore(name));
  const [{ open, error }, setOpened] = useState<{ open?: OpenCampaign; error?: unknown }>({});
  const [funded, setFunded] = useState<Funded>();
  const [view, setView] = useState(ALL_LINKS);
  const { place, go, backTo } = useSteps<Step>(name);
  const isInUse = open !== undefined && (open.campaign.created || open.campaign.refunded === true);
  const watch = useWatch(store, isInUse && place.step === "start");

  async function reload() {
    setOpened(
      await openCampaign(store).then(
        (open) => ({ open }),
        (error: unknown) => ({ error }),
      ),
    );
    watch.refresh();
  }
  useEffect(() => void reload(), []);
  const back = () => backTo({ step: "start" });

  if (place.step === "forget") return <ForgetScreen store={store} back={back} />;
  if (error !== undefined) {
    return (
      <Screen icon="alert" tone="bad" title={`“${titleOf(name)}” cannot be opened`} text={errorText(error)}>
        <div class="stack start">
          <LinkButton href={PLACES.drops}>Find your wallet's drops</LinkButton>
          {isLinkdropError(error, "BadCampaign") && (
            <Button kind="quiet" onClick={() => go({ step: "forget" })}>
              Remove from this browser
            </Button>
          )}
        </div>
      </Screen>
    );
  }
  if (!open) return <Waiting title="Opening the campaign" />;

  const visit: Visit = { ...open, title: titleOf(name), reload, go, back };
  if (place.step === "refund") return <CampaignRefund visit={visit} number={place.number} />;
  if (!isInUse) return <FundingScreen visit={visit} onFunded={setFunded} />;
  if (place.step === "cards") return <CardsScreen visit={visit} />;
  if (place.step === "link") return <LinkScreen visit={visit} number={place.number} status={watch.status} />;
  return <Overview {...{ visit, watch, funded, view }} onView={setView} />;
}
