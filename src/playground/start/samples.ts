// One drop for each thing that the claim page can do.
import {
  anyRecipients,
  fundCampaign,
  kioskRecipe,
  kioskUrlOf,
  memoryStore,
  planCampaign,
  posterRecipe,
  posterUrlOf,
  saveNewCampaign,
  type Recipe,
} from "../../campaign";
import { LOCALNET } from "../../campaign/localnet";
import {
  callPlan,
  createDrop,
  createEvent,
  doorUrl,
  formatLink,
  generateKeyPair,
  newDropId,
  parseNear,
  TGAS,
  withGiftNote,
  type DropSpec,
  type KeyPair,
} from "../../client";
import { callFromTrial, claimTrial, createTrialDrop, publishTrialCode } from "../../client/trial";
import { shippedWasm } from "../../package-files";
import { mintNft } from "../fixture-tokens";
import { giftOfEverything, type SampleWorld } from "../sample-accounts";
import { call } from "../world";
import { landscape } from "./pictures";

export interface Sample {
  title: string;
  links: string[];
}

interface Stage extends SampleWorld {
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
  const { funder, badgesId } = stage;
  const hues = { Dusk: 260, Dawn: 290 };
  const badges = Object.entries(hues).map(([title, hue]) =>
    mintNft(funder.signer.accountId, title, { title, media: landscape(hue) }),
  );
  await call(stage.root, badgesId, ...badges);
  const drop = {
    ...giftOfEverything(stage, "2.5 NEAR", "100 DEMO"),
    metadata: withGiftNote({ sender: "Ada", message: "Happy birthday! Here is something to start you off." }),
    expiresAt: new Date(Date.now() + 30 * DAY_MS),
  };
  const links = newKeys(Object.keys(hues).length);
  await createDrop(funder, { dropId: newDropId(), drop, links, nftTokenIds: { [badgesId]: Object.keys(hues) } });
  return linksTo(stage, links);
}

async function* party(stage: Stage): AsyncGenerator<Sample> {
  const { funder, page } = stage;
  const event = {
    name: "Launch party",
    details: "Friday at 19:00, on the roof",
    near: "1 NEAR",
    poap: { contractId: LOCALNET.poapId, media: landscape(215) },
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
  const { codeHash } = await publishTrialCode(root, { code: shippedWasm("trial") });
  const spend = "0.1 NEAR";
  const terms = { contracts: [{ contractId: guestBookId, maxDeposit: spend }], startingBalance: "1 NEAR", spend };
  const [fresh, played] = [generateKeyPair(), generateKeyPair()];
  await createTrialDrop(funder, { dropId: newDropId(), terms, codeHash, links: [fresh, played] });
  yield { title: "A trial account to open", links: linksTo(stage, [fresh]) };

  const { secretKey } = played;
  const { accountId } = await claimTrial(visitor, { secretKey });
  const spending = callPlan(guestBookId, { method: "record", gas: 10n * TGAS, deposit: parseNear(spend) });
  await callFromTrial(visitor, { accountId, secretKey, transactions: [spending] });
  yield {
    title: "A trial account that has spent enough to be kept",
    links: [formatLink({ page, contractId: accountId, secretKey })],
  };
}

async function* crowds({ funder, page }: Stage): AsyncGenerator<Sample> {
  async function funded(recipe: Recipe) {
    const plan = await planCampaign(funder, {
      network: "localnet",
      recipe,
      audience: anyRecipients(5),
      target: { page },
    });
    await fundCampaign(funder, await saveNewCampaign(memoryStore(recipe.kind), plan));
    return plan.campaign;
  }
  const gift = { near: "0.5 NEAR", sender: "Ada", message: "Thank you for stopping by." };
  yield {
    title: "A poster's code, which gives each of five browsers a link",
    links: [posterUrlOf(await funded(posterRecipe(gift))) ?? ""],
  };
  yield {
    title: "A kiosk's screen, which shows five codes, one after another",
    links: [kioskUrlOf(await funded(kioskRecipe(gift))) ?? ""],
  };
}

export async function* createSamples(world: SampleWorld, page: string): AsyncGenerator<Sample> {
  const stage = { ...world, page };
  yield {
    title: `NEAR, tokens, an NFT and a call. Claim into a new account, or into ${stage.aliceId}`,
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
  yield* crowds(stage);
}
