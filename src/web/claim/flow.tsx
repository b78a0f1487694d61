import { isLinkdropError } from "../../client";
import { PhraseWords } from "../account/phrase-words";
import { SavedPhrases } from "../account/saved-phrases";
import { messageFor } from "../messages";
import { TicketScreen } from "../ticket/ticket";
import { TrialAccountScreen } from "../trial-account/account";
import { TrialOfferScreen } from "../trial-account/offer";
import { Button } from "../ui/controls";
import { usePolling } from "../ui/polling";
import { Screen, Waiting } from "../ui/screen";
import { ItemList } from "./item-list";
import type { Item } from "./items";
import { OfferScreen } from "./offer";
import { ReceiptScreen } from "./receipt";
import type { Session } from "./session";
import { useLink, type Flow } from "./use-link";

const WAITING_POLL_MS = 10_000;
const BUSY_POLL_MS = 1500;

interface StoppedProps {
  session: Session;
  flow: Flow;
  error: unknown;
  items?: Item[];
}

function StoppedScreen({ session, flow, error, items = [] }: StoppedProps) {
  const isOver = isLinkdropError(error, "UnknownKey", "LinkUsedUp", "DropExpired", "ContractMissing");
  const opensLater = isLinkdropError(error, "DropNotStarted", "Throttled", "IntervalNotReached");
  const isBusy = isLinkdropError(error, "LinkBusy");
  usePolling(async () => (opensLater || isBusy) && flow.refresh(), isBusy ? BUSY_POLL_MS : WAITING_POLL_MS);
  const { pending } = session.memory.read();
  const unfinished = pending && { text: "Your claim may have gone through. Try again to find out: nothing is lost." };
  return (
    <Screen {...messageFor(error)} {...unfinished}>
      {!isOver && <ItemList items={items} />}
      {!isOver && <Button onClick={flow.open}>{items.length > 0 ? "Check again" : "Try again"}</Button>}
      {pending?.destination.phrase !== undefined && (
        <details class="saved">
          <summary>Recovery phrase of {pending.destination.accountId}</summary>
          <PhraseWords {...pending.destination} />
        </details>
      )}
      <SavedPhrases memory={session.memory} />
    </Screen>
  );
}

export function LinkFlow({ session }: { session: Session }) {
  const flow = useLink(session);
  const { state } = flow;
  const common = { session, flow };
  switch (state.screen) {
    case "opening":
      return <Waiting title="Opening your link" />;
    case "sending": {
      const text = "This takes a few seconds. If the page closes, open the link again in this browser.";
      return <Waiting title="Waiting for the network" text={text} />;
    }
    case "offer":
      return <OfferScreen {...common} {...state} />;
    case "ticket":
      return <TicketScreen {...common} {...state} />;
    case "trial-offer":
      return <TrialOfferScreen {...common} {...state} />;
    case "trial-account":
      return <TrialAccountScreen {...common} {...state} />;
    case "receipt":
      return <ReceiptScreen {...common} {...state} />;
    case "stopped":
      return <StoppedScreen {...common} {...state} />;
  }
}
