import { useMemo, useState } from "preact/hooks";
import { LinkdropError, parseLink } from "../../client";
import { servesContract, type SiteConfig } from "../config";
import { messageFor } from "../messages";
import { Button, Field, Form } from "../ui/controls";
import type { PageProps } from "../ui/mount";
import { Screen } from "../ui/screen";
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
      location.assign(linkHere(parseLink(text)));
    } catch {
      setWrong(true);
    }
  }
  return (
    <Form onSubmit={open}>
      <Field
        label="Paste a link"
        value={text}
        onInput={(value) => {
          setText(value);
          setWrong(false);
        }}
        hint={isWrong ? { tone: "bad", text: "That is not a whole link." } : null}
      />
      <Button>Open the link</Button>
    </Form>
  );
}

export function ClaimPage({ config, fragment }: PageProps) {
  const opened = useMemo(() => {
    try {
      return { session: sessionFor(config, fragment) };
    } catch (error) {
      return { error };
    }
  }, [config, fragment]);
  if (opened.session) return <LinkFlow session={opened.session} />;

  const welcome = { icon: "gift", title: "Claim a NEAR link", text: "Open the link that you were sent." } as const;
  return (
    <Screen {...(fragment === "" ? welcome : messageFor(opened.error))}>
      <PasteLink />
    </Screen>
  );
}
