// A loopback chain that is as much like testnet as the stand-ins allow, with a browser and the command's own site on it.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { serveFiles } from "../../src/playground/serve.ts";
import { scratchFolder } from "../cli/scratch.js";
import { linkdrop } from "../cli/support.js";
import { startChain } from "../support/index.js";
import { installTestnetRegistrar } from "../support/registrar.js";
import { startBrowser } from "../web/support/index.js";

export const SEED = Number(process.env.SEED ?? 1);

/** Set up on `chain`, which is still instant, and then call `harden`. */
export async function startTestnet() {
  const chain = await startChain({ chainId: "testnet", rootId: "testnet" });
  await installTestnetRegistrar(chain);
  const running = [chain];

  async function harden(poolSettings) {
    await chain.harden({ seed: SEED, blockMs: Number(process.env.BLOCK_MS ?? 40) });
    const pool = await chain.startPool({ seed: SEED, ...poolSettings });
    const folder = scratchFolder();
    await linkdrop(["site", folder, "--network", "testnet", "--rpc", pool.url]);
    const site = await serveFiles(
      new Map(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")])),
    );
    const browser = await startBrowser();
    running.push(site, browser);

    /** Opens an address in a browser that has never been here. */
    async function open(t, url) {
      const page = await browser.newPage(t);
      await page.goto(url);
      return page;
    }
    return { pool, site, open };
  }
  return { chain, harden, stop: () => Promise.all(running.map((part) => part.stop())) };
}

/** Like a person, it presses "Try again" if the page gives up on the network. */
export async function reaches(page, title) {
  const wanted = page.getByRole("heading", { level: 1, name: title, exact: true });
  const offline = page.getByRole("heading", { level: 1, name: "Cannot reach the network" });
  for (await wanted.or(offline).waitFor(); !(await wanted.isVisible()); await wanted.or(offline).waitFor()) {
    await page.getByRole("button", { name: "Try again" }).click();
  }
}

/** All the NEAR that the network has burnt for the transactions of the blocks after `height`. */
export async function burntSince({ provider }, height) {
  const ask = (method, params) => provider.sendJsonRpc(method, params);
  let burnt = 0n;
  let block = await ask("block", { finality: "final" });
  for (; block.header.height > height; block = await ask("block", { block_id: block.header.prev_hash })) {
    const filled = block.chunks.filter(({ tx_root }) => !/^1+$/.test(tx_root));
    for (const { chunk_hash } of filled) {
      for (const { hash, signer_id } of (await ask("chunk", { chunk_id: chunk_hash })).transactions) {
        const { transaction_outcome, receipts_outcome } = await ask("tx", {
          tx_hash: hash,
          sender_account_id: signer_id,
        });
        for (const { outcome } of [transaction_outcome, ...receipts_outcome]) burnt += BigInt(outcome.tokens_burnt);
      }
    }
  }
  return burnt;
}
