import { useMemo, useState } from "preact/hooks";
import { LinkdropError } from "../../client/errors";
import { parseLink } from "../../client/links";
import { AccountScreen } from "../account/account-screen";
import { ShowAccount, SignInButton, type OwnAccount } from "../account/sign-in";
import { servesContract, type SiteConfig } from "../config";
import { say, sayTitled } from "../languages/say";
import { messageFor } from "../messages";
import { TakeOverScreen } from "../onward/take-over";
import { Button, Field, Form } from "../ui/controls";
import type { PageProps } from "../ui/mount";
import { Screen } from "../ui/screen";
import { useSteps } from "../ui/steps";
import { LinkFlow } from "./flow";
import { linkHere, openSession, type Session } from "./session";

function sessionFor(config: SiteConfig, text: string): Session {
  const link = parseLink(text);
  if (servesContract(config, link.contractId)) return openSession(config, link);
  throw new LinkdropError("ContractNotServed", `This site does not open links of ${link.contractId}.`);
}

/** Takes any wallet's link, too. */
function PasteLink() {
  const [text, setText] = useState("");
  const [isWrong, setWrong] = useState(false);
  function open() {
    try {
      const link = parseLink(text);
      // Written out in full, a secret that was cut short would look whole.
      location.assign(link.mayBeCutShort ? `#${encodeURIComponent(text)}` : linkHere(link));
    } catch {
      setWrong(true);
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
  const { session, error } = useMemo(() => {
    try {
      // A "#" that was escaped after a query leaves the link in the query.
      return { session: sessionFor(config, fragment || location.search) };
    } catch (error) {
      return { error };
    }
  }, [config, fragment]);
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
  return (
    <ShowAccount.Provider value={showAccount}>
      {session ? (
        <LinkFlow session={session} />
      ) : (
        <Screen {...(fragment === "" ? { icon: "gift", ...sayTitled("welcome") } : messageFor(error))}>
          <PasteLink />
          {fragment === "" && <SignInButton config={config} />}
        </Screen>
      )}
    </ShowAccount.Provider>
  );
}
