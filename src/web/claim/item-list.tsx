import { useState } from "preact/hooks";
import { Icon, type IconName } from "../ui/icon";
import type { Item } from "./items";

const ICONS: Record<Item["kind"], IconName> = { near: "near", ft: "coin", nft: "picture", call: "call" };

function Outcome({ kind, outcome }: Item) {
  if (outcome === undefined) return null;
  if (outcome === "delivered") return <span class="tag good">{kind === "call" ? "Done" : "Received"}</span>;
  return <span class="tag bad">{kind === "call" ? "Failed" : "Not received"}</span>;
}

function Row({ item }: { item: Item }) {
  const { kind, title, source, details } = item;
  const [isBroken, setBroken] = useState(false);
  const image = item.image && !isBroken ? { src: item.image, onError: () => setBroken(true) } : null;
  return (
    <li class="asset">
      {kind === "nft" && image && <img class="picture" alt={`Picture of ${title}`} {...image} />}
      <div class="row">
        {kind === "ft" && image ? (
          <img class="tile" alt="" {...image} />
        ) : (
          <span class="tile">
            <Icon name={ICONS[kind]} />
          </span>
        )}
        <div class="names">
          <strong class={kind === "near" || kind === "ft" ? "amount" : undefined}>{title}</strong>
          {source && <span class="small">{source}</span>}
          <Outcome {...item} />
        </div>
      </div>
      {details && (
        <details>
          <summary>{kind === "call" ? "Arguments" : "Description"}</summary>
          {kind === "call" ? <pre>{details}</pre> : <p class="small">{details}</p>}
        </details>
      )}
    </li>
  );
}

export const ItemList = ({ items }: { items: Item[] }) =>
  items.length === 0 ? null : (
    <ul class="assets">
      {items.map((item, index) => (
        <Row key={index} item={item} />
      ))}
    </ul>
  );
