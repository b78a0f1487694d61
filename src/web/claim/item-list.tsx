// A token's row always names its contract, since anyone can give a token a famous symbol.
import type { ComponentChildren } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { SiteConfig } from "../config";
import { decimalText, nearText, plainDecimal } from "../languages/format";
import { say, sayCounted, untranslated } from "../languages/say";
import { AssetRow } from "../ui/asset-row";
import type { FtItem, Item, NftItem } from "./items";
import { readsAsNear, symbolReadsAsNear } from "./near-lookalikes";
import { completeNftLook, pictureUrl, type NftLook } from "./nft-look";

interface RowProps<Kind> {
  config: SiteConfig;
  item: Kind;
  children: ComponentChildren;
}

function Outcome({ kind, outcome }: Item) {
  if (outcome === undefined) return null;
  if (outcome === "delivered") return <span class="tag good">{say(kind === "call" ? "done" : "received")}</span>;
  return <span class="tag bad">{say(kind === "call" ? "failed" : "notReceived")}</span>;
}

function FtRow({ item: { contractId, units, decimals, symbol, name, image }, children }: RowProps<FtItem>) {
  const plain = plainDecimal(BigInt(units), decimals);
  const amount = decimalText(plain);
  const posesAsNear = symbol !== null && symbolReadsAsNear(symbol);
  const isUnnamed = symbol === null || posesAsNear;
  return (
    <AssetRow
      kind="ft"
      title={
        isUnnamed
          ? sayCounted(posesAsNear ? "tokenCount" : "unitCount", Number(plain), amount)
          : untranslated(`${amount} ${symbol}`)
      }
      facts={[name && !posesAsNear && !readsAsNear(name) ? untranslated(name) : say("token"), untranslated(contractId)]}
      caution={posesAsNear && say("notNear")}
      picture={{ url: posesAsNear ? null : image, alt: "" }}
    >
      {children}
    </AssetRow>
  );
}

function NftRow({ config, item, children }: RowProps<NftItem>) {
  const { contractId, tokenId, mayDiffer } = item;
  const [completed, setCompleted] = useState<NftLook | null>(null);
  useEffect(() => void completeNftLook(config, contractId, item).then(setCompleted, () => undefined), []);
  const { name, description, image } = completed ?? item;
  const isMinted = tokenId === null && !mayDiffer;
  const title = name ?? (tokenId === null ? say(isMinted ? "keepsake" : "nft") : say("untitledNft", { id: tokenId }));
  const cautions = [name !== null && readsAsNear(name) && say("notNear"), mayDiffer && say("oneOfCollection")];
  return (
    <AssetRow
      kind="nft"
      title={title}
      facts={[say(isMinted ? "mintedNft" : "nft"), untranslated(contractId)]}
      caution={cautions.filter(Boolean).join(" · ")}
      picture={{ url: pictureUrl(config, image), alt: say("pictureOf", { name: title }) }}
      details={description}
    >
      {children}
    </AssetRow>
  );
}

function Row({ config, item, children }: RowProps<Item>) {
  if ("source" in item) {
    const { kind, title, source, details, image } = item;
    const picture = { url: pictureUrl(config, image), alt: say("pictureOf", { name: title }) };
    return <AssetRow {...{ kind, title, details, picture, children }} facts={[source]} />;
  }
  switch (item.kind) {
    case "near": {
      const facts = [item.isForNewAccounts && say("onlyForNewAccount")];
      return <AssetRow kind="near" title={untranslated(nearText(BigInt(item.yocto)))} {...{ facts, children }} />;
    }
    case "ft":
      return <FtRow {...{ config, item, children }} />;
    case "nft":
      return <NftRow key={`${item.contractId} ${item.tokenId}`} {...{ config, item, children }} />;
    case "call": {
      const { receiverId: account, method, args, yocto } = item;
      const facts = [
        account === null ? say("callOnYours") : say("callOn", { account }),
        yocto !== "0" && say("callDeposit", { amount: nearText(BigInt(yocto)) }),
      ];
      return <AssetRow kind="call" title={say("callTo", { method })} details={args} {...{ facts, children }} />;
    }
  }
}

export const ItemList = ({ config, items }: { config: SiteConfig; items: Item[] }) =>
  items.length === 0 ? null : (
    <ul class="assets">
      {items.map((item, index) => (
        <Row key={index} config={config} item={item}>
          <Outcome {...item} />
        </Row>
      ))}
    </ul>
  );
