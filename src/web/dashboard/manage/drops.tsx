// The wallet's drops as the chain lists them, which needs no campaign file.
import { useState } from "preact/hooks";
import { counted } from "../../../campaign/words";
import { type DropInfo, giftNoteOf } from "../../../client";
import { readEventMetadata } from "../../../client/tickets/event-metadata";
import { Button, LinkButton } from "../../ui/controls";
import { Notice, Screen } from "../../ui/screen";
import { useSteps } from "../../ui/steps";
import { useLoaded } from "../../ui/task";
import { useFunder, WithWallet } from "../account";
import { findDrops } from "../jobs";
import { readLibrary } from "../library";
import { Failure, ProgressBar } from "../parts/job";
import { placeOf, titleOf } from "../places";
import type { Funder } from "../wallet";
import { DropRefund } from "./refund";

const DROPS_AT_ONCE = 50;

function wordsOf({ drop_config }: DropInfo): string | null | undefined {
  const metadata = drop_config?.metadata ?? null;
  return readEventMetadata(metadata)?.name ?? giftNoteOf(metadata)?.message;
}

/** Each drop, with the name of the campaign that has it in this browser. */
async function readDrops(funder: Funder) {
  const [drops, library] = await Promise.all([findDrops(funder), readLibrary()]);
  const names = new Map(
    library.flatMap(({ name, campaign }) => campaign?.drops.map(({ id }) => [id, name] as const) ?? []),
  );
  return drops.map((drop) => ({ drop, name: names.get(drop.drop_id) }));
}

function DropList({ funder, onRefund }: { funder: Funder; onRefund: (dropId: string) => void }) {
  const { module: drops, error } = useLoaded(() => readDrops(funder));
  const [shown, setShown] = useState(DROPS_AT_ONCE);
  if (error !== undefined) return <Failure title="The drops cannot be read" error={error} />;
  if (!drops) return <ProgressBar doing="Looking for drops" />;
  if (drops.length === 0) return <Notice tone="plain" title={`${funder.accountId} has no drops`} />;
  return (
    <>
      <ul class="list">
        {drops.slice(0, shown).map(({ drop, name }) => (
          <li key={drop.drop_id} class="listed">
            <span class="names">
              <strong>Drop {drop.drop_id}</strong>
              <bdi class="clipped">{wordsOf(drop)}</bdi>
              <span class="small">
                {counted(drop.next_key_id, "link")} · {drop.key_count} live · {counted(drop.claim_count, "claim")}
              </span>
            </span>
            {name === undefined ? (
              <Button kind="secondary" onClick={() => onRefund(drop.drop_id)}>
                Refund
              </Button>
            ) : (
              <LinkButton kind="secondary" href={placeOf(name)}>
                Open “{titleOf(name)}”
              </LinkButton>
            )}
          </li>
        ))}
      </ul>
      {drops.length > shown && (
        <Button kind="quiet" onClick={() => setShown(shown + DROPS_AT_ONCE)}>
          Show more
        </Button>
      )}
    </>
  );
}

export function Drops() {
  const funder = useFunder();
  const { place, go, backTo } = useSteps<{ step: "refund"; dropId: string }>("drops");
  if (funder && place.step === "refund") {
    return <DropRefund funderId={funder.accountId} dropId={place.dropId} back={() => backTo({ step: "start" })} />;
  }
  const text =
    "A drop holds a campaign's gifts. Without the campaign file its links cannot be shown, but it can be refunded.";
  return (
    <Screen icon="box" title="Your wallet's drops" text={text}>
      <WithWallet>
        {(own) => <DropList key={own.accountId} funder={own} onRefund={(dropId) => go({ step: "refund", dropId })} />}
      </WithWallet>
    </Screen>
  );
}
