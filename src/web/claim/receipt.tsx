import { SavedPhrases } from "../account/saved-phrases";
import { TrialLinks } from "../trial-account/links";
import { Button, LinkButton } from "../ui/controls";
import { Notice, Screen, type Message } from "../ui/screen";
import { ItemList } from "./item-list";
import type { Receipt, Session } from "./session";
import type { Flow } from "./use-link";

function headingOf({ kind, accountId, delivery, items }: Receipt): Message {
  const account = <strong>{accountId}</strong>;
  const warning = { icon: "alert", tone: "warn" } as const;
  if (kind === "trial") return { icon: "check", title: "Your trial account is ready", text: account };
  if (kind === "exit")
    return { icon: "check", title: "The account is yours", text: <>{account} has left its trial.</> };
  if (delivery === "none") {
    return { ...warning, title: "The account was not created", text: "The link is spent. Ask its sender for another." };
  }
  if (delivery === "partial") {
    const reason = items.some(({ outcome }) => outcome)
      ? "Ask the sender for the rest."
      : "Look in it to see what did.";
    const text = (
      <>
        Not all of it reached {kind === "new" && "your new account, "}
        {account}. {reason}
      </>
    );
    return { ...warning, title: "Part of it did not arrive", text };
  }
  if (kind === "new") return { icon: "check", title: "Your account is ready", text: <>Welcome to NEAR, {account}.</> };
  if (delivery === "unknown") {
    const text = <>This browser sent a claim for {account} some time ago. Look in that account to see what arrived.</>;
    return { icon: "used", tone: "plain", title: "This link has been used", text };
  }
  return { icon: "check", title: "Claimed", text: <>Sent to {account}.</> };
}

export function ReceiptScreen({ session, flow, receipt }: { session: Session; flow: Flow; receipt: Receipt }) {
  const { link, memory } = session;
  const { kind, accountId, items, usesLeft, otherKeys = [] } = receipt;
  function moveOn() {
    memory.change({ hasMovedOn: true });
    flow.open();
  }
  return (
    <Screen {...headingOf(receipt)}>
      <ItemList items={items} />
      {otherKeys.length > 0 && (
        <Notice
          title="Someone else has a key to this account"
          text={`Remove it in a wallet before you keep anything there: ${otherKeys.join(", ")}`}
        />
      )}
      {kind === "trial" ? (
        <TrialLinks link={link} accountId={accountId} hasStatusLink />
      ) : (
        link.redirectUrl && (
          <LinkButton href={link.redirectUrl}>Continue to {new URL(link.redirectUrl).host}</LinkButton>
        )
      )}
      {(kind === "new" || kind === "exit") && receipt.delivery !== "none" && (
        <p class="small centred">To use the account, open any NEAR wallet and import your recovery phrase.</p>
      )}
      <SavedPhrases memory={memory} />
      {usesLeft > 0 && (
        <Button kind="secondary" onClick={moveOn}>
          Use the link again ({usesLeft} left)
        </Button>
      )}
    </Screen>
  );
}
