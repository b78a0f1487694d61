import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { say } from "../languages/say";
import { Icon, type IconName } from "./icon";

export interface AssetRowProps {
  kind: "near" | "ft" | "nft" | "call";
  title: ComponentChildren;
  /** Shown under the title, in one line. */
  facts?: ComponentChildren[];
  caution?: ComponentChildren;
  picture?: { url: string | null; alt: string };
  /** A call's arguments, or an NFT's description. */
  details?: string | null;
  /** Tags. */
  children?: ComponentChildren;
}

const ICONS: Record<AssetRowProps["kind"], IconName> = { near: "near", ft: "coin", nft: "picture", call: "call" };

/** Null once the picture has failed to load. */
export function useImage(url: string | null | undefined) {
  const [brokenUrl, setBrokenUrl] = useState<string>();
  return url && url !== brokenUrl ? { src: url, onError: () => setBrokenUrl(url) } : null;
}

export function AssetRow({ kind, title, facts = [], caution, picture, details, children }: AssetRowProps) {
  const image = useImage(picture?.url);
  const line = facts.filter(Boolean).map((fact, index) => (
    <>
      {index > 0 && " · "}
      {fact}
    </>
  ));
  return (
    <li class={`asset ${kind}`}>
      {kind === "nft" && image && <img class="picture" alt={picture?.alt} {...image} />}
      <div class="row">
        {kind === "ft" && image ? (
          <img class="tile" alt="" {...image} />
        ) : (
          <span class="tile">
            <Icon name={ICONS[kind]} />
          </span>
        )}
        <div class="names">
          <strong>{title}</strong>
          {line.length > 0 && <span class="small">{line}</span>}
          {caution && <span class="small caution">{caution}</span>}
          {children}
        </div>
      </div>
      {details && (
        <details>
          <summary>{say(kind === "call" ? "arguments" : "description")}</summary>
          {kind === "call" ? <pre translate={false}>{details}</pre> : <p class="small">{details}</p>}
        </details>
      )}
    </li>
  );
}
