// What an earlier claim left undelivered, and the button that delivers it. It can go only to the account that claimed.
import { useEffect, useState } from "preact/hooks";
import { collectUndelivered, type Collection } from "../../client/claims/collect";
import { listUndelivered, type Undelivered } from "../../client/claims/undelivered";
import { isLinkdropError } from "../../client/errors";
import { requireHeight } from "../../client/near/freshness";
import { say, sayTitled } from "../languages/say";
import { Button } from "../ui/controls";
import { Notice } from "../ui/screen";
import { useTask } from "../ui/task";
import { ItemList } from "./item-list";
import { deliveredItems, undeliveredItems, withoutLargeImages, type Item } from "./items";
import type { Receipt, Session } from "./session";

/** A shared link can keep something for many people, who can also collect with the command. */
const MOST_ACCOUNTS_SHOWN = 50;

export interface CollectProps {
  session: Session;
  dropId: string | null;
  /** By default, every account that the link keeps something for. */
  accountId?: string;
  /** For a receipt that lists the items itself. It is called once the stored receipts have changed. */
  onReceipt?: () => void;
}

/** Puts what has now arrived in the place of the receipts' missing items. */
function updateReceipts({ memory }: Session, { accountId, isComplete, isCollectable }: Collection, items: Item[]) {
  const arrived = withoutLargeImages(items.filter(({ outcome }) => outcome === "delivered"));
  const receipts = memory.read().receipts.map((receipt): Receipt => {
    if (receipt.accountId !== accountId || !receipt.isCollectable) return receipt;
    const updated = receipt.items.map((item) => {
      const index = item.outcome === "delivered" ? -1 : arrived.findIndex((other) => isSameAsset(item, other));
      return index < 0 ? item : (arrived.splice(index, 1)[0] ?? item);
    });
    const isWhole = isComplete && updated.every(({ outcome }) => outcome === "delivered");
    return { ...receipt, items: updated, isCollectable, delivery: isWhole ? "complete" : "partial" };
  });
  memory.change({ receipts });
}

const sourceOf = (item: Item) => ("contractId" in item ? item.contractId : "receiverId" in item && item.receiverId);
const isSameAsset = (one: Item, other: Item) => one.kind === other.kind && sourceOf(one) === sourceOf(other);

function KeptFor({ session, dropId, onReceipt, entries }: CollectProps & { entries: [Undelivered, ...Undelivered[]] }) {
  const { client, config, link } = session;
  const [{ accountId: account }] = entries;
  const [items, setItems] = useState<Item[]>([]);
  const [result, setResult] = useState<Collection | "gone" | "held" | null>(null);
  const task = useTask();
  useEffect(() => {
    if (!onReceipt) undeliveredItems(client, entries, dropId).then(setItems, () => undefined);
  }, []);

  async function collect() {
    setResult(null);
    try {
      const collection = await collectUndelivered(client, { secretKey: link.secretKey, accountId: account });
      const delivered = await deliveredItems(client, collection.assets, dropId);
      updateReceipts(session, collection, delivered);
      if (!onReceipt) setItems(delivered);
      setResult(collection);
      onReceipt?.();
    } catch (error) {
      if (!isLinkdropError(error, "NothingToCollect", "NothingDelivered")) throw error;
      setResult(error.code === "NothingToCollect" ? "gone" : "held");
    }
  }
  if (result === "gone") return <Notice tone="plain" {...sayTitled("nothingKept")} />;
  const done = result !== "held" && result?.isCollectable === false ? result : null;
  function standing() {
    if (done?.isComplete) return <Notice tone="good" {...sayTitled("claimed", { account })} />;
    if (done) return <Notice tone="warn" {...sayTitled("partial", { account })} />;
    return <Notice tone={result ? "warn" : "plain"} {...sayTitled(result ? "stillKept" : "kept", { account })} />;
  }
  return (
    <section class="stack">
      {task.failure || standing()}
      <ItemList config={config} items={items} />
      {!done && (
        <Button isBusy={task.isRunning} onClick={() => task.run(collect)}>
          {say("collect")}
        </Button>
      )}
    </section>
  );
}

export function Collect(props: CollectProps) {
  const { session, accountId } = props;
  const [byAccount, setByAccount] = useState<Map<string, [Undelivered, ...Undelivered[]]> | null>(null);
  const task = useTask();
  async function load() {
    requireHeight(session.client);
    const found: NonNullable<typeof byAccount> = new Map();
    for (const entry of await listUndelivered(session.client, session.link)) {
      if (entry.accountId !== (accountId ?? entry.accountId)) continue;
      found.set(entry.accountId, [entry, ...(found.get(entry.accountId) ?? [])]);
    }
    setByAccount(found);
  }
  useEffect(() => task.run(load), []);
  if (task.failure) {
    return (
      <>
        {task.failure}
        <Button onClick={() => task.run(load)}>{say("tryAgain")}</Button>
      </>
    );
  }
  if (byAccount?.size === 0) return <Notice tone="plain" {...sayTitled("nothingKept")} />;
  const shown = [...(byAccount ?? [])].slice(0, MOST_ACCOUNTS_SHOWN);
  return (
    <>
      {shown.map(([account, entries]) => (
        <KeptFor key={account} {...props} entries={entries} />
      ))}
    </>
  );
}
