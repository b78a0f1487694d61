import { useEffect, useRef, useState } from "preact/hooks";
import { getEvent, type EventInfo } from "../../client";
import { Button, Field, Form } from "../ui/controls";
import { Icon } from "../ui/icon";
import { usePolling } from "../ui/polling";
import { Screen, type Message } from "../ui/screen";
import { Camera } from "./camera";
import { scan, type Door } from "./door";

/** A code is read once, however long it is held up. It counts as shown again after this many frames without it. */
const FRAMES_TO_FORGET = 15;
/** A green screen must not be left standing for the next guest. */
const ADMITTED_FOR_MS = 6000;
const COUNTS_POLL_MS = 15_000;

const READY: Message = { icon: "scan", tone: "plain", title: "Ready", text: "Scan or paste a ticket." };
const CHECKING: Message = { icon: "spinner", tone: "plain", title: "Checking" };

const Verdict = ({ title, text, icon = "alert", tone }: Message) => (
  <div class={`verdict ${tone}`} role="status" aria-live="assertive">
    <Icon name={icon} />
    <strong>{title}</strong>
    {text && <p>{text}</p>}
  </div>
);

const Counts = ({ issued, admitted, collected }: EventInfo) => (
  <dl class="counts">
    {Object.entries({ Issued: issued, Admitted: admitted, "Gifts collected": collected }).map(([name, count]) => (
      <div key={name}>
        <dt>{name}</dt>
        <dd>{count}</dd>
      </div>
    ))}
  </dl>
);

interface ScannerProps {
  door: Door;
  event: EventInfo;
  password: string;
  onLock: () => void;
}

export function Scanner({ door, event, password, onLock }: ScannerProps) {
  const [verdict, setVerdict] = useState(READY);
  const [counts, setCounts] = useState(event);
  const [pasted, setPasted] = useState("");
  const isBusy = useRef(false);
  const inView = useRef({ code: "", missedFrames: 0 });

  const recount = async () => setCounts((await getEvent(door.client, door)) ?? counts);
  usePolling(recount, COUNTS_POLL_MS);

  useEffect(() => {
    if (verdict.tone !== "good") return;
    const timer = setTimeout(() => setVerdict({ ...READY, text: `${verdict.text} was admitted.` }), ADMITTED_FOR_MS);
    return () => clearTimeout(timer);
  }, [verdict]);

  async function check(code: string) {
    isBusy.current = true;
    setVerdict(CHECKING);
    scrollTo(0, 0);
    setVerdict(await scan(door, password, code));
    isBusy.current = false;
    await recount().catch(() => undefined);
  }

  function onFrame(code: string | null) {
    const seen = inView.current;
    if (code === seen.code) seen.missedFrames = 0;
    else if (isBusy.current) return;
    else if (code !== null) {
      inView.current = { code, missedFrames: 0 };
      void check(code);
    } else if (++seen.missedFrames >= FRAMES_TO_FORGET) seen.code = "";
  }

  function onPasted() {
    if (isBusy.current) return;
    setPasted("");
    void check(pasted);
  }

  return (
    <Screen title={event.name}>
      <Verdict {...verdict} />
      <Camera onFrame={onFrame} />
      <Form onSubmit={onPasted}>
        <Field label="Or paste a ticket's link" value={pasted} onInput={setPasted} />
        <Button kind="secondary">Check the ticket</Button>
      </Form>
      <Counts {...counts} />
      <Button kind="quiet" onClick={onLock}>
        Lock the scanner
      </Button>
    </Screen>
  );
}
