import { claimLink, createDrop, generateKeyPair, newDropId } from "../../src/client/index.ts";
import { clientFor } from "./clients.js";

/** Funds a link, and gives `rush(people, optionsOf)`, in which each person claims it from a client of their own. */
export async function sharedLink({ drops, funder }, drop, { password } = {}) {
  const link = generateKeyPair();
  await createDrop(clientFor(drops, funder), { dropId: newDropId(), drop, links: [{ ...link, password }] });
  async function rush(people, options) {
    const claim = ({ id }) => claimLink(clientFor(drops, undefined, options), { ...link, password, accountId: id });
    const results = await Promise.allSettled(people.map(claim));
    return results.map(({ reason }) => reason?.code ?? "served");
  }
  return { ...link, rush };
}
