import { useEffect, useMemo, useState } from "preact/hooks";
import type { CrowdCode } from "../../client/crowds/code";
import { kioskLinkUrl } from "../../client/crowds/kiosk";
import { isLinkdropError, LinkdropError } from "../../client/errors";
import { GiftCard } from "../claim/gift";
import { ItemList } from "../claim/item-list";
import type { SiteConfig } from "../config";
import { say, sayCounted, sayTitled } from "../languages/say";
import { messageFor } from "../messages";
import { QrCode } from "../ticket/qr-code";
import { Button, Field, Form } from "../ui/controls";
import type { PageProps } from "../ui/mount";
import { Notice, Screen, Waiting } from "../ui/screen";
import { keepKiosk, openStand, type Stand } from "./stand";
import { useKiosk } from "./watch";

/** The field hides what is pasted, so this can be done in front of visitors. */
function SetUp({ config, isUnknown }: { config: SiteConfig; isUnknown: boolean }) {
  const [text, setText] = useState("");
  const [isWrong, setWrong] = useState(isUnknown);
  function start() {
    const name = keepKiosk(config, text);
    if (name === null) return setWrong(true);
    if (location.hash === `#${name}`) location.reload();
    else location.replace(`#${name}`);
  }
  return (
    <Screen icon="scan" {...sayTitled("kioskSetUp")}>
      <Form onSubmit={start}>
        <Field
          label={say("kioskAddress")}
          value={text}
          onInput={(value) => {
            setText(value);
            setWrong(false);
          }}
          hint={isWrong ? { tone: "bad", text: say("notKioskAddress") } : null}
          isSecret
        />
        <Button>{say("continue")}</Button>
      </Form>
    </Screen>
  );
}

/** The browser drops the lock whenever the tab is hidden. */
function keepScreenOn(): () => void {
  const request = () => void navigator.wakeLock?.request("screen").catch(() => undefined);
  request();
  document.addEventListener("visibilitychange", request);
  return () => document.removeEventListener("visibilitychange", request);
}

function Kiosk({ config, stand, code }: { config: SiteConfig; stand: Stand; code: CrowdCode }) {
  const { view, items, error } = useKiosk(config, stand, code);
  useEffect(keepScreenOn, []);
  if (!view) {
    if (error === undefined) return <Waiting title={say("loading")} />;
    const isElsewhere = isLinkdropError(error, "AccountNotFound", "ContractNotFound");
    return <Screen {...messageFor(isElsewhere ? new LinkdropError("ContractMissing", error.message) : error)} />;
  }
  const { number, left, terms } = view;
  if (left === 0) return <Screen icon="used" tone="plain" {...sayTitled("noneLeft")} />;
  if (terms?.refusal) return <Screen {...messageFor(terms.refusal)} />;
  return (
    <div class="kiosk">
      <Screen {...sayTitled("scanForGift")}>
        <QrCode text={kioskLinkUrl(code, new URL(".", location.href).href, number)} label={say("kioskCode")} />
        <div class="stack">
          {terms && <GiftCard config={config} terms={terms} />}
          <ItemList config={config} items={items} />
          <p class="left centred" role="status">
            {sayCounted("giftsLeft", left)}
          </p>
          {error !== undefined && <Notice tone="warn" {...sayTitled("kioskOffline")} />}
        </div>
      </Screen>
    </div>
  );
}

export function KioskPage({ config, fragment }: PageProps) {
  const stand = useMemo(() => openStand(config, fragment), [config, fragment]);
  const { code } = stand.read();
  return code ? <Kiosk {...{ config, stand, code }} /> : <SetUp config={config} isUnknown={fragment !== ""} />;
}
