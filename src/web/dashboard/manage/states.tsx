import type { LinkStatus, State } from "../../../campaign";

export const STATE_LOOKS: Record<State, { name: string; tone: string }> = {
  claimed: { name: "Claimed", tone: "good" },
  "partly-claimed": { name: "Partly claimed", tone: "warn" },
  unclaimed: { name: "Unclaimed", tone: "plain" },
  expired: { name: "Expired", tone: "bad" },
  refunded: { name: "Refunded", tone: "plain" },
  gone: { name: "Claimed or refunded", tone: "plain" },
  "not-created": { name: "Never funded", tone: "plain" },
};

/** A ticket's first claim is its scan at the door. */
export const stateName = (state: State, kind: string): string =>
  kind === "tickets" && state === "partly-claimed" ? "Admitted" : STATE_LOOKS[state].name;

export const StateTags = ({ status: { state, link, undelivered }, kind }: { status: LinkStatus; kind: string }) => (
  <>
    <span class={`tag ${STATE_LOOKS[state].tone}`}>{stateName(state, kind)}</span>
    {undelivered > 0 && <span class="tag warn">More to collect</span>}
    {link.movedTo && !link.ended && <span class="tag plain">{kind === "kiosk" ? "Taken" : "Handed on"}</span>}
    {link.next && !link.ended && <span class="tag warn">Being replaced</span>}
  </>
);
