import { linkHere, type Session, type Ticket } from "../claim/session";
import type { Flow } from "../claim/use-link";
import { Button } from "../ui/controls";
import { Notice, Screen } from "../ui/screen";
import { QrCode } from "./qr-code";
import { useScanWatch } from "./use-scan-watch";

const LOOKS = { looking: "Checking…", "not-scanned": "Not scanned yet.", unreachable: "No answer. Try again soon." };

const TicketCode = ({ session: { link } }: { session: Session }) => (
  <QrCode text={linkHere({ ...link, redirectUrl: null })} label="Your ticket's QR code" />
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
        {ticket.number !== null && <span class="tag good">Ticket {ticket.number}</span>}
        <h2>Show this at the door</h2>
        <p class="small">
          Once it is scanned, this link has a gift for you. Anyone with the code can use it, so keep it private.
        </p>
      </div>
      {isOffline && <Notice tone="warn" title="Cannot reach the network" text="The door can still scan this code." />}
      <div class="actions">
        <Button kind="secondary" onClick={lookNow}>
          Check for my gift
        </Button>
        <p class="small centred" role="status">
          {look && LOOKS[look]}
        </p>
      </div>
    </Screen>
  );
}

/** Goes under the gift. This page can learn of a scan before the door does, and the door may then ask for the code. */
export const ScannedTicket = ({ session }: { session: Session }) => (
  <>
    <div class="heading">
      <h2>Your ticket</h2>
      <p class="small">It has been scanned. Show it again only if the door asks.</p>
    </div>
    <TicketCode session={session} />
  </>
);
