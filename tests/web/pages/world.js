// The one chain, site and browser that the page tests share.
import { COIN } from "../../../src/playground/start/pictures.ts";
import { createDrop, formatLink, generateKeyPair, newDropId } from "../../../src/client/index.ts";
import { startChain } from "../../support/index.js";
import { fakeCamera } from "../support/camera.js";
import { loopbackUrl, serveSite, startBrowser } from "../support/index.js";
import { clientFor } from "../../client/clients.js";

export async function startWorld() {
  const chain = await startChain();
  const drops = await chain.deployLinkdrop();
  const [ft, nft, recorder, poap, funder] = await Promise.all([
    chain.deployFt("token", { name: "Demo Token", symbol: "DEMO", icon: COIN }),
    chain.deployNft("art"),
    chain.deployRecorder("guest-book"),
    chain.deployPoap(drops),
    chain.createAccount("funder"),
  ]);
  await ft.mint(funder, 10n ** 12n);

  const rpcUrl = loopbackUrl(chain.rpcUrl);
  const client = clientFor(drops, funder);
  const camera = fakeCamera();
  const [site, browser] = await Promise.all([serveSite({ rpcUrl }), startBrowser({ cameraFile: camera.file })]);
  const urlOf = ({ secretKey }, options) => formatLink({ page: site.url, contractId: drops.id, secretKey, ...options });

  return {
    ...{ chain, drops, ft, nft, recorder, poap, funder, client, rpcUrl, site, browser, camera, urlOf },
    stop: () => Promise.all([browser, site, chain, camera].map((part) => part.stop())),

    /** A drop of one link: its keys, `dropId` and `url`. */
    async link(drop, { link, ...funding } = {}) {
      const [key, dropId] = [generateKeyPair(), newDropId()];
      await createDrop(client, { dropId, drop, links: [{ ...key, ...link }], ...funding });
      return { ...key, dropId, contractId: drops.id, url: urlOf(key) };
    },

    /** Opens an address in the shared tab. Storage is kept by link, so tests there do not meet. */
    async visit(t, url) {
      const page = await browser.sharedPage(t);
      await page.goto(url);
      return page;
    },

    /** Opens an address in a profile of its own. */
    async open(t, url, options) {
      const page = await browser.newPage(t, options);
      await page.goto(url);
      return page;
    },

    /** Hands the page's requests to `meddle(request, route)`. Those for which it returns nothing go on to the chain. */
    intercept: (page, meddle) =>
      page.route(rpcUrl, async (route) => {
        const action = meddle(route.request().postDataJSON() ?? {}, route);
        await (action || route.continue());
      }),
  };
}
