// The README's main job, on testnet's registrar, timed blocks, slow tokens and a pool of unreliable, rationed nodes.
import { readdirSync } from "node:fs";
import { dirname } from "node:path";
import test from "ava";
import { parseLink } from "../../src/client/index.ts";
import { scratchFile } from "../cli/scratch.js";
import { linkdrop, newCampaign, savedLinks } from "../cli/support.js";
import { commandsIn, nearCli } from "../support/near-cli.js";
import { keyFromSecret, Linkdrop, near, newKey } from "../support/index.js";
import { deploySlowFt, deploySlowNft } from "../support/slow-tokens.js";
import { assetsOn, claimTo, prepareAccount, press } from "../web/pages/visitor.js";
import { hasBrowser } from "../web/support/index.js";
import { reaches, startTestnet } from "./harsh-testnet.js";

const SHEET = "name,near\nAda,1\nBo,2\nCy,3\nDi,4\nEd,5\nFlo,6\n";

if (hasBrowser(test, "the README's job")) {
  const { chain, harden, stop } = await startTestnet();
  const [funder, bo, di, ft, nft] = await Promise.all([
    ...["example", "bo", "di"].map((name) => chain.createAccount(name)),
    deploySlowFt(chain),
    deploySlowNft(chain),
  ]);
  await ft.mint(funder, 100_000_000);
  for (const id of "123456") await nft.mint(funder, id);
  const { pool, site, open } = await harden({ requestsPerMinute: 50, windowMs: 4000 });
  test.after.always(stop);

  const cli = nearCli(chain);
  cli.logIn(funder);
  const drops = new Linkdrop(chain, "drops.example.testnet");
  const env = {
    HOME: cli.home,
    LINKDROP_NETWORK: "testnet",
    LINKDROP_RPC: pool.url,
    LINKDROP_ACCOUNT: funder.id,
    LINKDROP_CONTRACT: drops.id,
  };
  async function succeed(t, ...args) {
    const { exitCode, stdout, stderr, json } = await linkdrop([...args, "--json"], { env });
    t.is(exitCode, 0, `linkdrop ${args[0]}: ${stdout}${stderr}`);
    return json;
  }
  const holdingsOf = async (account) => [
    await account.balance(),
    await ft.balanceOf(account),
    (await nft.view("nft_tokens_for_owner", { account_id: account })).length,
  ];

  test.serial(
    "deploy, create from a sheet, print, claim both ways, status and refund end at the right balances",
    async (t) => {
      for (const command of commandsIn("README.md")) await cli.run(command);
      await chain.waitBlocks(10);
      const [funderBefore, contractBefore] = [await funder.balance(), await drops.balance()];

      const name = newCampaign();
      const gifts = ["--near", 0.5, "--ft", `${ft.id}:2`, "--nft", nft.id];
      const sheet = ["--recipients", scratchFile("people.csv", SHEET)];
      await succeed(t, "create", name, ...sheet, ...gifts, "--page", site.url, "--yes");
      const urls = savedLinks(name).map(({ link }) => link);
      await succeed(t, "qr", name);
      t.true(readdirSync(dirname(name)).some((file) => file.endsWith(".pdf")));

      const ada = await open(t, urls[0]);
      await reaches(ada, "You have a gift");
      await prepareAccount(ada, "ada");
      await press(ada, "Create the account");
      await reaches(ada, "Your account is ready");
      t.deepEqual(
        (await assetsOn(ada)).map((row) => row.split(" | ").at(-1)),
        Array(3).fill("Received"),
      );

      const boPage = await open(t, urls[1]);
      await reaches(boPage, "You have a gift");
      await claimTo(boPage, bo.id);
      await reaches(boPage, "Claimed");

      await succeed(t, "claim", urls[2], "--new", "cy.testnet");
      await succeed(t, "claim", urls[3], "--to", di.id);

      const { links } = await succeed(t, "status", name, "--claimers", "--history", pool.historyUrl);
      t.deepEqual(
        links.map(({ claimedBy }) => claimedBy.join()),
        ["ada.testnet", bo.id, "cy.testnet", di.id, "", ""],
      );
      t.like(await succeed(t, "refund", name, "--yes"), { links: 2 });
      await reaches(await open(t, urls[5]), "This link has been used");

      await chain.waitBlocks(10);
      const claimers = [chain.account("ada.testnet"), bo, chain.account("cy.testnet"), di];
      t.deepEqual(await Promise.all(claimers.map(holdingsOf)), [
        [near(1), 2_000_000n, 1],
        [near(1002), 2_000_000n, 1],
        [near(3), 2_000_000n, 1],
        [near(1004), 2_000_000n, 1],
      ]);
      const [balance, ...tokens] = await holdingsOf(funder);
      t.deepEqual(tokens, [92_000_000n, 2]);
      const overhead = funderBefore - near(10) - balance;
      t.true(overhead > 0n && overhead < near(0.15), `gas, accounts and registrations cost ${overhead} yoctoNEAR`);
      t.deepEqual((await holdingsOf(drops)).slice(1), [0n, 0]);
      t.true((await drops.balance()) >= contractBefore, "the operator paid for none of it");
      t.like(await drops.view("get_solvency"), { owed: "0", solvent: true });
    },
  );

  for (const [asset, flags] of Object.entries({ FT: ["--ft", `${ft.id}:1`], NFT: ["--nft", nft.id] })) {
    test.serial(`a wallet's claim with 100 TGas brings a slow ${asset} to a new account`, async (t) => {
      const name = newCampaign();
      const { warnings } = await succeed(t, "create", name, "--count", 1, "--near", 1, ...flags, "--yes");
      t.is(warnings.length - warnings.filter(({ code }) => code === "RateLimited").length, 1);
      const [{ link }] = savedLinks(name);
      t.regex(link, /^https:\/\/wallet\.meteorwallet\.app\//);
      const account = chain.account(chain.freshId());
      const args = { new_account_id: account, new_public_key: newKey() };
      t.true((await drops.claim(keyFromSecret(parseLink(link).secretKey), args)).value);
      t.deepEqual(await holdingsOf(account), asset === "FT" ? [near(1), 1_000_000n, 0] : [near(1), 0n, 1]);
    });
  }
}
