// A poster on the claim page: the usual flow, over a link that is replaced whenever someone else takes it.
import { useMemo } from "preact/hooks";
import type { Journal, LinkTerms } from "../../client";
import { readTerms, unknownLink } from "../../client/claims/terms";
import { crowdDropId, parseCrowdCode, type CrowdCode } from "../../client/crowds/code";
import { claimFromPoster, pickPosterLink, posterLink, type PosterLink } from "../../client/crowds/poster";
import { LinkdropError, nullOn } from "../../client/errors";
import { LinkFlow } from "../claim/flow";
import { openSession, type Receipt, type Session } from "../claim/session";
import type { SiteConfig } from "../config";
import { messageFor } from "../messages";
import { Screen } from "../ui/screen";

/** Its memory is the poster's and not a link's, so a saved phrase outlasts a change of link. */
function openPoster(config: SiteConfig, poster: CrowdCode): Session {
  const session = openSession(config, posterLink(poster, 1), `poster-${crowdDropId(poster.seed)}`);
  const { client, memory } = session;
  const claimedNumber = () => memory.read().receipts.at(-1)?.linkNumber;
  let picked: PosterLink | undefined;

  async function readFreeLink(): Promise<LinkTerms> {
    if (claimedNumber() !== undefined) throw unknownLink(session.link.publicKey);
    for (const passedOver = new Set<string>(); ; picked = undefined) {
      const { publicKey } = (picked ??= await pickPosterLink(client, poster, passedOver));
      const terms = await readTerms(client, publicKey).catch(nullOn("UnknownKey"));
      if (terms && terms.usesLeft > 0 && terms.refusal?.code !== "LinkBusy") return terms;
      passedOver.add(publicKey);
    }
  }

  function claim(journal: Journal, claimCurrent: (journal: Journal) => Promise<Receipt>): Promise<Receipt> {
    const set: Journal["set"] = (step, transaction) => {
      if (claimedNumber() !== undefined) throw new LinkdropError("OtherTab", "Another tab has claimed a link.");
      return journal.set(step, transaction);
    };
    return claimFromPoster(client, {
      poster,
      first: picked,
      journal: { ...journal, set },
      async claim(link, journalOfLink) {
        picked = link;
        return { ...(await claimCurrent(journalOfLink)), linkNumber: link.number };
      },
    });
  }

  return {
    ...session,
    poster: { readFreeLink, claim },
    get link() {
      const number = claimedNumber();
      return number === undefined ? (picked ?? session.link) : posterLink(poster, number);
    },
  };
}

export function PosterFlow({ config, text }: { config: SiteConfig; text: string }) {
  const { session, error } = useMemo(() => {
    try {
      return { session: openPoster(config, parseCrowdCode("poster", text)) };
    } catch (error) {
      return { error };
    }
  }, [config, text]);
  return session ? <LinkFlow session={session} /> : <Screen {...messageFor(error)} />;
}
