import { linkHere, type Session, type Ticket } from "../claim/session";
import type { Flow } from "../claim/use-link";
import { fetched } from "../fetched-code";
import { HandOnButton } from "../hand-on/start";
import { say, sayTitled } from "../languages/say";
import { Button } from "../ui/controls";
import { Notice, Screen } from "../ui/screen";
import { Failure, useLoaded } from "../ui/task";
import { useScanWatch } from "./use-scan-watch";

const LOOKS = { looking: "checking", "not-scanned": "notScanned", unreachable: "noAnswer" } as const;

function TicketCode({ session: { link } }: { session: Session }) {
  const { module, error } = useLoaded(() => fetched(import("./qr-code")));
  if (module) return <module.QrCode text={linkHere({ ...link, redirectUrl: null })} label={say("ticketCode")} />;
  return error === undefined ? <div class="qr" /> : <Failure error={error} />;
}

const Caption = ({ title, text }: { title: string; text: string }) => (
  <>
    <h2>{title}</h2>
    <p class="small">{text}</p>
  </>
);

interface TicketProps {
  session: Session;
  flow: Flow;
  ticket: Ticket;
  isOffline: boolean;
}

export function TicketScreen({ session, flow, ticket, isOffline }: TicketProps) {
  const { look, lookNow } = useScanWatch(session, isOffline, flow.refresh);
  return (
    <Screen title={ticket.name} text={ticket.details}>
      <TicketCode session={session} />
      <div class="heading">
        {ticket.number !== null && <span class="tag good">{say("ticketNumber", { number: ticket.number })}</span>}
        <Caption {...sayTitled("showAtDoor")} />
      </div>
      {isOffline && <Notice tone="warn" {...sayTitled("ticketOffline")} />}
      <div class="actions">
        <Button kind="secondary" onClick={lookNow}>
          {say("checkForGift")}
        </Button>
        <p class="small centred" role="status">
          {look && say(LOOKS[look])}
        </p>
        {ticket.canHandOn && !isOffline && <HandOnButton />}
      </div>
    </Screen>
  );
}

/** Goes under the gift. This page can learn of a scan before the door does, and the door may then ask for the code. */
export const ScannedTicket = ({ session }: { session: Session }) => (
  <>
    <div class="heading">
      <Caption {...sayTitled("scannedTicket")} />
    </div>
    <TicketCode session={session} />
  </>
);
