import { useMemo, useState } from "preact/hooks";
import { LinkdropError } from "../../client/errors";
import { FROM_KIOSK, isPosterCode, parseLink } from "../../client/links";
import { AccountScreen } from "../account/account-screen";
import { ShowAccount, SignInButton, type OwnAccount } from "../account/sign-in";
import { servesContract, type SiteConfig } from "../config";
import { fetched } from "../fetched-code";
import { say, sayTitled } from "../languages/say";
import { messageFor } from "../messages";
import { TakeOverScreen } from "../onward/take-over";
import { Button, Field, Form } from "../ui/controls";
import type { PageProps } from "../ui/mount";
import { Screen } from "../ui/screen";
import { useSteps } from "../ui/steps";
import { Loaded } from "../ui/task";
import { LinkFlow } from "./flow";
import { KioskLinkButtons } from "./kiosk-links";
import { linkHere, openSession, type Session } from "./session";

const loadPoster = () => fetched(import("../poster/flow"));
const loadKioskMove = () => fetched(import("./from-kiosk"));

const notServed = (contractId: string) =>
  new LinkdropError("ContractNotServed", `This site does not open links of ${contractId}.`);

function openText(config: SiteConfig, text: string): { session?: Session; error?: unknown } {
  try {
    const link = parseLink(text);
    const { contractId } = link;
    return servesContract(config, contractId)
      ? { session: openSession(config, link) }
      : { error: notServed(contractId) };
  } catch (error) {
    if (!isPosterCode(error)) return { error };
    const contractId = `${error.facts.contractId}`;
    return { error: servesContract(config, contractId) ? error : notServed(contractId) };
  }
}

/** A contract may be called "kiosk" too. */
const isShownByKiosk = (text: string, { contractId }: { contractId: string }) =>
  text.startsWith(`${FROM_KIOSK}${contractId}/`);

/** Takes any wallet's link, too. */
function PasteLink() {
  const [text, setText] = useState("");
  const [isWrong, setWrong] = useState(false);
  function open() {
    try {
      const link = parseLink(text);
      // Written out in full, a secret that was cut short would look whole.
      if (link.mayBeCutShort) return location.assign(`#${encodeURIComponent(text)}`);
      const address = linkHere(link);
      location.assign(
        isShownByKiosk(text.replace(/^.*?#/, ""), link) ? address.replace("#", `#${FROM_KIOSK}`) : address,
      );
    } catch (error) {
      if (isPosterCode(error)) location.assign(`#${encodeURIComponent(text)}`);
      else setWrong(true);
    }
  }
  return (
    <Form onSubmit={open}>
      <Field
        label={say("pasteLink")}
        value={text}
        onInput={(value) => {
          setText(value);
          setWrong(false);
        }}
        hint={isWrong ? { tone: "bad", text: say("notWholeLink") } : null}
      />
      <Button>{say("openLink")}</Button>
    </Form>
  );
}

export function ClaimPage({ config, fragment }: PageProps) {
  // A "#" that was escaped after a query leaves the link in the query.
  const text = fragment || location.search;
  const { session, error } = useMemo(() => openText(config, text), [config, text]);
  const [account, setAccount] = useState<OwnAccount | null>(null);
  const steps = useSteps<{ step: "account" | "wallet" }>("signed in");

  if (account && steps.place.step === "wallet") {
    return <TakeOverScreen {...{ config, account }} onBack={() => steps.backTo({ step: "account" })} />;
  }
  if (account && steps.place.step === "account") {
    const redirectUrl = session?.link.redirectUrl ?? null;
    return <AccountScreen {...{ config, account, redirectUrl }} onTakeOver={() => steps.go({ step: "wallet" })} />;
  }

  function showAccount(found: OwnAccount) {
    setAccount(found);
    steps.go({ step: "account" });
  }
  function content() {
    if (isPosterCode(error)) {
      return <Loaded load={loadPoster}>{({ PosterFlow }) => <PosterFlow config={config} text={text} />}</Loaded>;
    }
    if (session && isShownByKiosk(text, session.link)) {
      return (
        <Loaded load={loadKioskMove}>
          {({ TakeFromKiosk }) => <TakeFromKiosk session={session} scanned={text} />}
        </Loaded>
      );
    }
    if (session) return <LinkFlow session={session} />;
    return (
      <Screen {...(fragment === "" ? { icon: "gift", ...sayTitled("welcome") } : messageFor(error))}>
        {fragment === "" && <KioskLinkButtons config={config} />}
        <PasteLink />
        {fragment === "" && <SignInButton config={config} />}
      </Screen>
    );
  }
  return <ShowAccount.Provider value={showAccount}>{content()}</ShowAccount.Provider>;
}
