// One drop for each thing that the claim page can do.
import { readFileSync } from "node:fs";
import { deployPoap, shippedWasm } from "../../client/tickets/deploy-poap";
import { packageFile } from "../../package-files";
import {
  callPlan,
  createDrop,
  createEvent,
  createSubAccount,
  doorUrl,
  formatLink,
  generateKeyPair,
  keySigner,
  newDropId,
  parseNear,
  TGAS,
  transact,
  type Client,
  type DropSpec,
  type KeyPair,
} from "../../client";
import { callFromTrial, claimTrial, createTrialDrop, publishTrialCode } from "../../client/trial";
import { buildWorld, type World } from "../sample-accounts";
import type { Localnet } from "../../../tools/localnet";
import { COIN, landscape } from "./pictures";

export interface Sample {
  title: string;
  links: string[];
}

interface Stage extends World {
  root: Client;
  page: string;
}

const LINK_PASSWORD = "open sesame";
const DOOR_PASSWORD = "sample door";
const DAY_MS = 86_400_000;

const newKeys = (count: number) => Array.from({ length: count }, generateKeyPair);
const linksTo = ({ page, funder }: Stage, keys: KeyPair[]) =>
  keys.map(({ secretKey }) => formatLink({ page, contractId: funder.contractId, secretKey }));

async function oneLink(stage: Stage, drop: DropSpec, password?: string): Promise<string[]> {
  const key = generateKeyPair();
  await createDrop(stage.funder, { dropId: newDropId(), drop, links: [{ ...key, password }] });
  return linksTo(stage, [key]);
}

async function gifts(stage: Stage): Promise<string[]> {
  const { root, funder, tokenId, badgesId, guestBookId } = stage;
  const call = (receiverId: string, method: string, args: object) =>
    transact(root, { plan: callPlan(receiverId, { method, args, gas: 30n * TGAS }) });
  await call(tokenId, "set_metadata", { name: "Demo Token", symbol: "DEMO", decimals: 6, icon: COIN });
  const hues = { Dusk: 260, Dawn: 290 };
  for (const [title, hue] of Object.entries(hues)) {
    const metadata = { title, media: landscape(hue) };
    await call(badgesId, "nft_mint", { receiver_id: funder.signer?.accountId, token_id: title, metadata });
  }
  const signing = { method: "sign_guestbook", args: { text: "Hello!" }, inject: { accountId: "guest_id" } };
  const drop = {
    near: "2.5 NEAR",
    fts: [{ contractId: tokenId, amount: "100 DEMO" }],
    nfts: [{ contractId: badgesId }],
    calls: [{ receiverId: guestBookId, ...signing }],
  };
  const links = newKeys(Object.keys(hues).length);
  await createDrop(funder, { dropId: newDropId(), drop, links, nftTokenIds: { [badgesId]: Object.keys(hues) } });
  return linksTo(stage, links);
}

async function* party(stage: Stage): AsyncGenerator<Sample> {
  const { root, funder, rootId, page } = stage;
  const poapId = `poap.${rootId}`;
  const { publicKey, secretKey } = generateKeyPair();
  await createSubAccount(root, { accountId: poapId, publicKey, balance: "100 NEAR" });
  await deployPoap({ ...root, signer: keySigner({ accountId: poapId, secretKey }) }, poapId, shippedWasm("poap"));
  const event = {
    name: "Launch party",
    details: "Friday at 19:00, on the roof",
    near: "1 NEAR",
    poap: { contractId: poapId, media: landscape(215) },
  };
  const [dropId, links] = [newDropId(), newKeys(2)];
  await createEvent(funder, { dropId, event, links, password: DOOR_PASSWORD });
  yield { title: "Tickets, which hold a gift once they are scanned", links: linksTo(stage, links) };
  yield {
    title: `Their door scanner (password: ${DOOR_PASSWORD})`,
    links: [doorUrl({ page, contractId: funder.contractId, dropId })],
  };
}

async function* trials(stage: Stage): AsyncGenerator<Sample> {
  const { root, funder, visitor, guestBookId, page } = stage;
  const { codeHash } = await publishTrialCode(root, { code: readFileSync(packageFile("build", "trial.wasm")) });
  const spend = "0.1 NEAR";
  const terms = { contracts: [{ contractId: guestBookId, maxDeposit: spend }], startingBalance: "1 NEAR", spend };
  const [fresh, played] = [generateKeyPair(), generateKeyPair()];
  await createTrialDrop(funder, { dropId: newDropId(), terms, codeHash, links: [fresh, played] });
  yield { title: "A trial account to open", links: linksTo(stage, [fresh]) };

  const { secretKey } = played;
  const { accountId } = await claimTrial(visitor, { secretKey });
  const call = callPlan(guestBookId, { method: "record", gas: 10n * TGAS, deposit: parseNear(spend) });
  await callFromTrial(visitor, { accountId, secretKey, transactions: [call] });
  yield {
    title: "A trial account that has spent enough to be kept",
    links: [formatLink({ page, contractId: accountId, secretKey })],
  };
}

export async function* createSamples(chain: Localnet, page: string): AsyncGenerator<Sample> {
  const world = await buildWorld(chain, 0);
  const signer = keySigner({ accountId: chain.rootAccountId, secretKey: chain.rootSecretKey });
  const stage = { ...world, root: { ...world.visitor, signer }, page };
  yield {
    title: `NEAR, tokens, an NFT and a call. Claim into a new account, or into ${world.aliceId}`,
    links: await gifts(stage),
  };
  yield {
    title: `Three uses, behind a password (${LINK_PASSWORD})`,
    links: await oneLink(stage, { near: "1 NEAR", times: 3 }, LINK_PASSWORD),
  };
  yield {
    title: "Opens tomorrow",
    links: await oneLink(stage, { near: "5 NEAR", opensAt: new Date(Date.now() + DAY_MS) }),
  };
  yield* party(stage);
  yield* trials(stage);
}
