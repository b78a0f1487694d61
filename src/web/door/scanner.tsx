import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { getEvent, type EventInfo } from "../../client";
import { Button } from "../ui/controls";
import { Icon } from "../ui/icon";
import { usePolling } from "../ui/polling";
import { Screen } from "../ui/screen";
import { READY } from "./answers";
import { Camera } from "./camera";
import { CodeField } from "./code-field";
import type { Door } from "./door";
import type { Scan, Scans } from "./scans";

/** For each hundred tickets. A full count reads them all, and must leave the node's requests to the scans. */
const FULL_COUNT_MS = 30_000;
/** A green screen must not be left standing for the next guest. */
const ADMITTED_FOR_MS = 6000;
const COUNTS_POLL_MS = 15_000;
const EARLIER_SCANS_SHOWN = 2;
const LATE_ANSWER_SHOWN_MS = 60_000;

/** Only the latest scan is shown large, so that nobody walks in on the green of the guest before. */
function Verdict({ scan }: { scan?: Scan }) {
  const [cleared, setCleared] = useState<Scan>();
  const isGreen = scan?.answer.tone === "good";
  useEffect(() => {
    if (!isGreen) return;
    const timer = setTimeout(setCleared, (scan.settledAt ?? 0) + ADMITTED_FOR_MS - Date.now(), scan);
    return () => clearTimeout(timer);
  }, [scan, isGreen]);
  const shown = scan && cleared === scan ? { ...READY, text: `${scan.answer.text} was admitted.` } : scan?.answer;
  const { title, text, icon = "alert", tone } = shown ?? READY;
  return (
    <div class={`verdict ${tone}`} data-scan={scan?.number} role="status" aria-live="assertive">
      <Icon name={icon} />
      <strong>{title}</strong>
      {text && <p>{text}</p>}
    </div>
  );
}

/** The last few, those that are still open, and those whose answer was too late to be shown large. */
function EarlierScans({ scans }: { scans: Scan[] }) {
  const shown = scans.filter(
    ({ settledAt, isLate }, index) =>
      index < EARLIER_SCANS_SHOWN || settledAt === null || (isLate && Date.now() - settledAt < LATE_ANSWER_SHOWN_MS),
  );
  return (
    <ul class="earlier-scans" aria-label="Earlier scans" aria-live="polite">
      {shown.map(({ number, answer: { title, text, tone }, settledAt }) => (
        <li key={number} class={tone} aria-atomic="true">
          <span>Scan {number}</span>
          <span>
            <strong>{title}</strong> {settledAt !== null && text}
          </span>
        </li>
      ))}
    </ul>
  );
}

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
  scans: Scans;
  event: EventInfo;
  password: string;
  onLock: () => void;
}

export function Scanner({ door, scans, event, password, onLock }: ScannerProps) {
  const [all, setAll] = useState(() => [...scans.all]);
  const [counts, setCounts] = useState(event);
  useLayoutEffect(() => {
    scans.onChange = () => setAll([...scans.all]);
  }, [scans]);

  const nextFullCount = useRef(0);
  async function recount() {
    const isFull = Date.now() >= nextFullCount.current;
    if (isFull) nextFullCount.current = Date.now() + FULL_COUNT_MS * Math.ceil(counts.issued / 100);
    setCounts((await getEvent(door.client, { ...door, waiting: isFull ? undefined : counts.waiting })) ?? counts);
  }
  usePolling(recount, COUNTS_POLL_MS);
  const admissions = all.filter(({ answer }) => answer.tone === "good").length;
  useEffect(() => {
    if (admissions > 0) recount().catch(() => undefined);
  }, [admissions]);

  function check(code: string) {
    scans.add(code, password);
    scrollTo(0, 0);
  }

  return (
    <Screen title={event.name}>
      <Verdict scan={all[0]} />
      <EarlierScans scans={all.slice(1)} />
      <Camera onCode={check} />
      <CodeField onCode={check} />
      <Counts {...counts} />
      <Button kind="quiet" onClick={onLock}>
        Lock the scanner
      </Button>
    </Screen>
  );
}
