import type { LinkTerms } from "../../client";
import { isLinkdropError } from "../../client/errors";
import { PhraseWords } from "../account/phrase-words";
import { SavedPhrases } from "../account/saved-phrases";
import { SignInButton } from "../account/sign-in";
import { HandOnButton, UnlessHandedOn } from "../hand-on/start";
import { canHandOn } from "../hand-on/state";
import { say, sayTitled } from "../languages/say";
import { messageFor } from "../messages";
import { AnotherLinkButton, AppLink, MeteorLink } from "../onward/links";
import { TicketScreen } from "../ticket/ticket";
import { TrialAccountScreen } from "../trial-account/account";
import { TrialOfferScreen } from "../trial-account/offer";
import { Button } from "../ui/controls";
import { usePolling } from "../ui/polling";
import { Screen, Waiting } from "../ui/screen";
import { ReloadButton } from "../ui/task";
import { GiftCard } from "./gift";
import { ItemList } from "./item-list";
import type { Item } from "./items";
import { LoadedCollect } from "./load-collect";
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
  terms?: LinkTerms;
}

/** The link may have been claimed by this visitor, in another browser. */
const WaysOnFromSpentLink = ({ session: { config, link } }: { session: Session }) => (
  <div class="actions">
    <AppLink config={config} redirectUrl={link.redirectUrl} />
    <p class="small centred">{say("wasItYou")}</p>
    <SignInButton config={config} />
    <MeteorLink config={config} />
  </div>
);

function StoppedScreen({ session, flow, error, items = [], terms }: StoppedProps) {
  const { config, memory } = session;
  const isSpent = isLinkdropError(error, "UnknownKey", "LinkUsedUp", "NoLinksLeft");
  const isOver = isSpent || isLinkdropError(error, "DropExpired", "ContractMissing");
  const opensLater = isLinkdropError(error, "DropNotStarted", "Throttled", "IntervalNotReached");
  const isBusy = isLinkdropError(error, "LinkBusy");
  usePolling(async () => (opensLater || isBusy) && flow.refresh(), isBusy ? BUSY_POLL_MS : WAITING_POLL_MS);
  const { pending } = memory.read();
  const isWaiting = terms !== undefined && terms.undelivered > 0;
  const heading = isSpent && isWaiting ? { icon: "gift" as const, title: say("restOfGift") } : messageFor(error);
  const retry = isLinkdropError(error, "ScriptMissing") ? (
    <ReloadButton />
  ) : (
    <Button onClick={flow.open}>{say(items.length > 0 ? "checkAgain" : "tryAgain")}</Button>
  );
  return (
    <Screen {...heading} {...(pending && { text: say("mayHaveGoneThrough") })}>
      {terms && <GiftCard config={config} terms={terms} />}
      {!isOver && <ItemList config={config} items={items} />}
      {!isOver && retry}
      {opensLater && terms && canHandOn(terms) && <HandOnButton />}
      {isWaiting && <LoadedCollect session={session} dropId={terms.dropId} />}
      {isSpent && error.facts.mayBeCutShort === true && <AnotherLinkButton />}
      {isSpent && <WaysOnFromSpentLink session={session} />}
      {pending?.destination.phrase !== undefined && (
        <details class="saved">
          <summary>{say("phraseOf", { account: pending.destination.accountId })}</summary>
          <PhraseWords {...pending.destination} />
        </details>
      )}
      <SavedPhrases memory={memory} />
    </Screen>
  );
}

export function LinkFlow({ session }: { session: Session }) {
  const flow = useLink(session);
  return (
    <UnlessHandedOn {...{ session, flow }}>
      <LinkScreen {...{ session, flow }} />
    </UnlessHandedOn>
  );
}

function LinkScreen({ session, flow }: { session: Session; flow: Flow }) {
  const { state } = flow;
  const common = { session, flow };
  switch (state.screen) {
    case "opening":
      return <Waiting title={say("opening")} />;
    case "sending":
      return <Waiting {...sayTitled("sending")} />;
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
