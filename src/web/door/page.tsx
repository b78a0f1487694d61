import { useEffect, useMemo, useState } from "preact/hooks";
import { checkEventPassword, getEvent, isLinkdropError, type EventInfo } from "../../client";
import { messageFor } from "../messages";
import { Button, Field, Form, type Hint } from "../ui/controls";
import type { PageProps } from "../ui/mount";
import { Screen, Waiting } from "../ui/screen";
import { openDoor, type Door } from "./door";
import { Scanner } from "./scanner";
import { Scans } from "./scans";

const NoEvent = () => (
  <Screen
    icon="link"
    tone="bad"
    title="There is no event at this address"
    text="Open the whole door link that the organiser gave you."
  />
);

function Unlock({ door, event, onUnlocked }: { door: Door; event: EventInfo; onUnlocked: (password: string) => void }) {
  const [password, setPassword] = useState("");
  const [hint, setHint] = useState<Hint>({ tone: "plain", text: "It stays in this tab until you close it." });
  async function check() {
    setHint({ tone: "plain", text: "Checking…" });
    try {
      const isRight = await checkEventPassword(door.client, { dropId: door.dropId, password });
      if (isRight === false) setHint({ tone: "bad", text: "That is not this event's password." });
      else onUnlocked(password);
    } catch (error) {
      setHint({ tone: "warn", text: `${messageFor(error).title}. Try again.` });
    }
  }
  return (
    <Screen icon="scan" title={event.name} text="Door scanner">
      <Form onSubmit={check}>
        <Field label="Event password" value={password} onInput={setPassword} hint={hint} isSecret />
        <Button>Start scanning</Button>
      </Form>
    </Screen>
  );
}

function EventDoor({ door }: { door: Door }) {
  const [found, setFound] = useState<{ event?: EventInfo | null; error?: unknown } | null>(null);
  const [password, setPassword] = useState(door.memory.read().password);
  // Scans go on being settled while the scanner is locked.
  const scans = useMemo(() => new Scans(door), [door]);
  function load() {
    setFound(null);
    getEvent(door.client, { ...door, waiting: 0 }).then(
      (event) => setFound({ event }),
      (error: unknown) =>
        setFound(isLinkdropError(error, "NetworkUnavailable", "RpcRefused") ? { error } : { event: null }),
    );
  }
  function keep(given: string | null) {
    door.memory.change({ password: given });
    setPassword(given);
  }
  useEffect(load, [door]);

  if (!found) return <Waiting title="Finding the event" />;
  const { event, error } = found;
  if (event === null) return <NoEvent />;
  if (!event) {
    return (
      <Screen {...messageFor(error)}>
        <Button onClick={load}>Try again</Button>
      </Screen>
    );
  }
  if (password === null) return <Unlock door={door} event={event} onUnlocked={keep} />;
  return <Scanner door={door} scans={scans} event={event} password={password} onLock={() => keep(null)} />;
}

export function DoorPage({ config, fragment }: PageProps) {
  const door = useMemo(() => openDoor(config, fragment), [config, fragment]);
  return door ? <EventDoor door={door} /> : <NoEvent />;
}
