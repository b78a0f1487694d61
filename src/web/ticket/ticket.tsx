import { view } from "../../client";
import { dig } from "../../client/json";
import { nullIfRefused } from "../../client/near/query";
import { linkHere, type Session, type Ticket } from "../claim/session";
import type { Flow } from "../claim/use-link";
import { usePolling } from "../ui/polling";
import { Notice, Screen } from "../ui/screen";
import { QrCode } from "./qr-code";

const POLL_MS = 2500;

interface TicketProps {
  session: Session;
  flow: Flow;
  ticket: Ticket;
  isOffline: boolean;
}

export function TicketScreen({ session: { client, link }, flow, ticket, isOffline }: TicketProps) {
  // A queue of guests shares one node, so each round is a single view.
  usePolling(async () => {
    const request = view(client, { method: "get_claim_status", args: { key: link.publicKey } });
    if (dig(await request.catch(nullIfRefused), "use") !== 1 || isOffline) await flow.refresh();
  }, POLL_MS);
  return (
    <Screen title={ticket.name} text={ticket.details}>
      <QrCode text={linkHere({ ...link, redirectUrl: null })} label="Your ticket's QR code" />
      <div class="heading">
        {ticket.number !== null && <span class="tag good">Ticket {ticket.number}</span>}
        <h2>Show this at the door</h2>
        <p class="small">
          Once it is scanned, this link has a gift for you. Anyone with the code can use it, so keep it private.
        </p>
      </div>
      {isOffline && <Notice tone="warn" title="Cannot reach the network" text="The door can still scan this code." />}
    </Screen>
  );
}
