import { PasskeyBackup } from "../account/backup";
import { SavedPhrases } from "../account/saved-phrases";
import { say, sayCounted, sayTitled, untranslated } from "../languages/say";
import { AnotherLinkButton, AppLink, ExplorerLink } from "../onward/links";
import { TakeOverButton, TakeOverScreen } from "../onward/take-over";
import { TrialLinks } from "../trial-account/links";
import { StaySignedIn } from "../trial-account/stay-signed-in";
import { Button } from "../ui/controls";
import { Notice, Screen, type Message } from "../ui/screen";
import { useSteps } from "../ui/steps";
import { ItemList } from "./item-list";
import { LoadedCollect } from "./load-collect";
import type { Receipt, Session } from "./session";
import type { Flow } from "./use-link";

function headingOf({ kind, accountId: account, delivery, items, isCollectable }: Receipt): Message {
  const warning = { icon: "alert", tone: "warn" } as const;
  if (kind === "trial")
    return { icon: "check", title: say("trialReady"), text: <strong>{untranslated(account)}</strong> };
  if (kind === "exit") return { icon: "check", ...sayTitled("trialKept", { account }) };
  if (delivery === "none") return { ...warning, ...sayTitled("accountNotMade") };
  if (delivery === "partial") {
    const { title, text } = sayTitled(kind === "new" ? "partialNew" : "partial", { account });
    if (isCollectable) return { ...warning, title, text };
    const advice = say(items.some(({ outcome }) => outcome) ? "askForRest" : "lookInAccount");
    return {
      ...warning,
      title,
      text: (
        <>
          {text} {advice}
        </>
      ),
    };
  }
  if (kind === "new") return { icon: "check", ...sayTitled("accountReady", { account }) };
  if (delivery === "unknown") return { icon: "used", tone: "plain", ...sayTitled("claimedLongAgo", { account }) };
  return { icon: "check", ...sayTitled("claimed", { account }) };
}

export function ReceiptScreen({ session, flow, receipt }: { session: Session; flow: Flow; receipt: Receipt }) {
  const { config, link, memory } = session;
  const { kind, accountId, passkey, items, usesLeft, otherKeys = [], appContractIds = [] } = receipt;
  const { redirectUrl } = link;
  const steps = useSteps<{ step: "wallet" }>(`receipt of ${accountId}`);
  // The visitor may have erased the phrase since the receipt was made.
  const phrase = memory.read().receipts.find((kept) => kept.accountId === accountId && kept.phrase)?.phrase ?? null;
  const account = { accountId, phrase, passkey };
  if (steps.place.step === "wallet") {
    return <TakeOverScreen {...{ config, account }} onBack={() => steps.backTo({ step: "start" })} />;
  }

  function moveOn() {
    memory.change({ hasMovedOn: true });
    flow.open();
  }
  function appLink() {
    if (kind === "trial") return <TrialLinks link={link} accountId={accountId} hasStatusLink />;
    const plain = <AppLink {...{ config, redirectUrl }} accountId={exists ? accountId : undefined} />;
    if (redirectUrl === null || appContractIds.length === 0) return plain;
    return <StaySignedIn {...{ session, account, redirectUrl, appContractIds }}>{plain}</StaySignedIn>;
  }
  // An earlier use of the link may have gone to another account of the visitor's.
  const uncollected = [
    ...new Map(
      memory
        .read()
        .receipts.filter((kept) => kept.isCollectable)
        .map((kept) => [kept.accountId, kept.dropId]),
    ),
  ];
  const exists = receipt.delivery !== "none";
  const isOwnKey = exists && (kind === "new" || kind === "exit");
  return (
    <Screen {...headingOf(receipt)}>
      <ItemList config={config} items={items} />
      {uncollected.map(([keptFor, dropId = null]) => (
        <LoadedCollect
          key={keptFor}
          {...{ session, dropId }}
          accountId={keptFor}
          onReceipt={keptFor === accountId && receipt.isCollectable ? flow.open : undefined}
        />
      ))}
      {otherKeys.length > 0 && <Notice {...sayTitled("otherKeys", { keys: otherKeys.join(", ") })} />}
      <div class="actions">
        {appLink()}
        {isOwnKey && (
          <TakeOverButton isFirst={!(redirectUrl ?? config.appUrl)} onClick={() => steps.go({ step: "wallet" })} />
        )}
        {usesLeft > 0 && (
          <Button kind="secondary" onClick={moveOn}>
            {sayCounted("useAgain", usesLeft)}
          </Button>
        )}
        {!isOwnKey && kind !== "trial" && usesLeft === 0 && <AnotherLinkButton />}
        {exists && <ExplorerLink {...{ config, accountId }} />}
      </div>
      {exists && passkey && <PasskeyBackup {...account} passkey={passkey} />}
      <SavedPhrases memory={memory} />
    </Screen>
  );
}
