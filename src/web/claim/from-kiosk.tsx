// Anyone can read a kiosk's screen, so the link first moves to a key that only this browser has.
import { useEffect, useState } from "preact/hooks";
import { readTerms } from "../../client/claims/terms";
import { isLinkdropError } from "../../client/errors";
import { generateKeyPair, keyPairOf } from "../../client/keys";
import { parseLink } from "../../client/links";
import { moveLink } from "../../client/moves/move";
import { say, sayTitled } from "../languages/say";
import { messageFor } from "../messages";
import { Button } from "../ui/controls";
import { Screen, Waiting } from "../ui/screen";
import { KioskLinkButtons, kioskLinks, type KioskLink } from "./kiosk-links";
import { asContractMissing, linkHere, type Session } from "./session";

/** The kiosk passes over a link that has no gas left, as it does over one that is taken. */
const isMissed = (error: unknown): boolean => isLinkdropError(error, "UnknownKey", "LinkUsedUp", "NotEnoughAllowance");

function save({ config }: Session, link: KioskLink): KioskLink {
  const stored = kioskLinks(config);
  stored.change({ links: [link, ...stored.read().links.filter(({ secretKey }) => secretKey !== link.secretKey)] });
  return link;
}

/** Gives the link's new address. Even a missed link's key is kept, so that a wrong answer cannot lose a gift. */
async function finishMove(session: Session, link: KioskLink): Promise<string> {
  const scanned = parseLink(link.scanned);
  if (link.state !== "moved") {
    try {
      await moveLink(session.client, { ...scanned, newPublicKey: keyPairOf(link.secretKey).publicKey });
    } catch (error) {
      if (isMissed(error)) save(session, { ...link, state: "missed" });
      throw error;
    }
    save(session, { ...link, state: "moved" });
  }
  return linkHere({ ...scanned, secretKey: link.secretKey });
}

/** A browser takes one link from each kiosk. Scanning another of its codes leads back to that one. */
async function take(session: Session, scanned: string): Promise<string> {
  const { client, config, link } = session;
  const find = (isWanted: (kept: KioskLink) => boolean) => kioskLinks(config).read().links.find(isWanted);
  const findBegun = () => find(({ scannedKey }) => scannedKey === link.publicKey);
  const begun = findBegun();
  if (begun) return finishMove(session, begun);

  const { dropId, move, refusal } = await readTerms(client, link.publicKey).catch((error: unknown) => {
    throw asContractMissing(error);
  });
  const kiosk = `${link.contractId}/${dropId}`;
  const own = find((kept) => kept.kiosk === kiosk && kept.state !== "missed");
  if (own) {
    return finishMove(session, own).catch((error: unknown) => {
      if (!isMissed(error)) throw error;
      return take(session, scanned);
    });
  }
  if (isMissed(refusal)) throw refusal;
  if (!move?.movesLeft || refusal?.code === "DropExpired") return linkHere(link);
  const { secretKey } = generateKeyPair();
  const fresh = { scanned, scannedKey: link.publicKey, kiosk, secretKey, scannedAt: Date.now() };
  return finishMove(session, findBegun() ?? save(session, { ...fresh, state: "moving" }));
}

export function TakeFromKiosk({ session, scanned }: { session: Session; scanned: string }) {
  const [tries, setTries] = useState(0);
  const [error, setError] = useState<unknown>(undefined);
  useEffect(() => {
    let isShown = true;
    setError(undefined);
    take(session, scanned).then((address) => isShown && location.replace(address), setError);
    return () => void (isShown = false);
  }, [session, tries]);

  if (error === undefined) return <Waiting {...sayTitled("reserving")} />;
  if (isMissed(error)) {
    return (
      <Screen icon="scan" tone="warn" {...sayTitled("scanAgain")}>
        <KioskLinkButtons config={session.config} />
      </Screen>
    );
  }
  return (
    <Screen {...messageFor(error)}>
      <Button onClick={() => setTries(tries + 1)}>{say("tryAgain")}</Button>
    </Screen>
  );
}
