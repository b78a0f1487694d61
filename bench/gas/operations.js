// Each operation sets itself up, and gives the outcome to measure with what else is known of it.
import { createHash } from "node:crypto";
import { near, NEAR, TGAS } from "../../tests/support/index.js";
import { fillerKeys, seededKeys } from "./stage.js";

/** A multiple of 16, so that the last key is in a full page of each list. */
const LINKS = 16;
const sha256 = (bytes) => createHash("sha256").update(bytes).digest();
const CLAIM_ONLY = { config: { usage: { permissions: "claim" } } };

/**
 * Funds lean links, claims them all, and deletes the drop. The first claim is measured: it is the dearest kind, since
 * the last link moves out of its page and into its place, in both lists.
 */
async function lifeOfLinks(stage, { args = {}, links = LINKS, stock, claimer = () => ({ account_id: stage.alice }) }) {
  const keys = seededKeys(links);
  const requiredGas = await stage.leanest(args);
  const worthBefore = await stage.funderWorth();
  const { dropId } = await stage.createDrop(keys, { ...args, required_gas: requiredGas });
  const quote = await stage.drops.view("quote_keys", { drop_id: dropId });
  await stock?.(dropId, links);
  const outcomes = [];
  for (const key of keys) outcomes.push(await stage.claim(key, await claimer()));
  await stage.asFunder("delete_keys", { drop_id: dropId });
  const spent = (worthBefore - (await stage.funderWorth())) / BigInt(links) - NEAR;
  return { outcome: outcomes[0], requiredGas, locked: BigInt(quote.key_cost) - NEAR, spent };
}

function ftDrop(stage, claimer) {
  const { ft, funder, drops } = stage;
  return lifeOfLinks(stage, {
    args: { ...CLAIM_ONLY, ft: { contract_id: ft, balance_per_use: "1000000" } },
    stock: (dropId, links) => ft.transferCall(funder, drops, links * 1_000_000, dropId),
    claimer,
  });
}

const aCall = ({ recorder }) => ({
  receiver_id: recorder,
  method_name: "record",
  args: "",
  attached_deposit: near(0.01),
  attached_gas: 10n * TGAS,
});

async function ticket(stage, password, expected) {
  const [key] = seededKeys(1);
  const passwords = [[{ key_use: 1, pw: sha256(sha256("right")).toString("hex") }]];
  const fc = { methods: [null, [aCall(stage)]] };
  await stage.createDrop([key], { config: { uses_per_key: 2 }, fc, passwords_per_use: passwords });
  return {
    outcome: await stage.claim(key, { account_id: "none", password: sha256(password).toString("hex") }, expected),
  };
}

/** The life of lean links that each move once before their claim. `move` sends the measured call. */
async function lifeOfMovedLinks(stage, drop_id, config, move) {
  const [keys, newKeys] = [seededKeys(LINKS), seededKeys(LINKS)];
  const worthBefore = await stage.funderWorth();
  const drop = {
    drop_id,
    key_data: keys.map((public_key) => ({ public_key, key_owner: config.nft_keys_config && stage.alice })),
    asset_data: [{ uses: 1, assets: [{ yoctonear: NEAR }], config: { permissions: "claim" } }],
    drop_config: { required_gas: "0", delete_empty_drop: false, ...config },
  };
  await stage.asFunder("create_drop", drop, near(2000));
  const quote = await stage.drops.view("quote_keys", { drop_id });
  const outcomes = [];
  for (const [index, key] of keys.entries()) {
    outcomes.push((await move(key, newKeys[index], `${drop_id}:${index}`)).orThrow());
    await stage.claim(newKeys[index], { account_id: stage.alice });
  }
  await stage.asFunder("delete_keys", { drop_id, keep_empty_drop: false });
  const spent = (worthBefore - (await stage.funderWorth())) / BigInt(LINKS) - NEAR;
  const requiredGas = BigInt(quote.required_gas);
  return { outcome: outcomes[0], requiredGas, locked: BigInt(quote.key_cost) - NEAR, spent };
}

/** `target` is in TGas of the contract's own gas, and `keypom` is Keypom v2's figure for the same. */
export const OPERATIONS = [
  {
    id: "claim",
    title: "Claim NEAR",
    keypom: 7.35,
    target: 7.3,
    run: (stage) => lifeOfLinks(stage, { args: CLAIM_ONLY }),
  },
  {
    id: "onboard",
    title: "Claim NEAR into a new account",
    keypom: 7.53,
    target: 7.5,
    run: (stage) => lifeOfLinks(stage, { links: stage.isPlain ? LINKS : 6 * LINKS, claimer: () => stage.newAccount() }),
  },
  {
    id: "ft",
    title: "Claim NEAR and an FT, and be registered",
    keypom: 10.3,
    target: 10.3,
    run: (stage) => ftDrop(stage, async () => ({ account_id: await stage.chain.createAccount() })),
  },
  {
    id: "ft-registered",
    title: "The same, already registered",
    keypom: 10.3,
    target: 10.3,
    async run(stage) {
      await stage.ft.register(stage.alice);
      return ftDrop(stage);
    },
  },
  {
    id: "nft",
    title: "Claim NEAR and an NFT",
    keypom: 10.34,
    target: 10.3,
    run: (stage) =>
      lifeOfLinks(stage, {
        args: { ...CLAIM_ONLY, nft: { contract_id: stage.nft } },
        async stock(dropId, links) {
          for (let index = 0; index < links; index++) {
            await stage.nft.mint(stage.funder, `token-${index}`);
            await stage.nft.transferCall(stage.funder, stage.drops, `token-${index}`, dropId);
          }
        },
      }),
  },
  {
    id: "call",
    title: "Claim NEAR and a call",
    keypom: 8.24,
    target: 10.3,
    async run(stage) {
      const life = await lifeOfLinks(stage, { args: { ...CLAIM_ONLY, fc: { methods: [[aCall(stage)]] } } });
      const deposit = aCall(stage).attached_deposit;
      return { ...life, locked: life.locked - deposit, spent: life.spent - deposit };
    },
  },
  { id: "scan", title: "Scan a ticket", keypom: 3.62, target: 3.6, run: (stage) => ticket(stage, "right", true) },
  {
    id: "refuse",
    title: "Refuse a wrong password",
    keypom: 3.8,
    target: 3.6,
    run: (stage) => ticket(stage, "wrong", false),
  },
  {
    id: "create-1",
    title: "Create a drop with 1 link",
    keypom: 4.39,
    target: 6.5,
    run: (stage) => stage.createDrop(fillerKeys(1)),
  },
  {
    id: "create-100",
    title: "Create a drop with 100 links",
    keypom: 86,
    target: 60,
    run: (stage) => stage.createDrop(fillerKeys(100)),
  },
  {
    id: "delete-100",
    title: "Delete 100 links",
    keypom: 170.5,
    target: 85,
    async run(stage) {
      const keys = fillerKeys(100);
      const { dropId } = await stage.createDrop(keys);
      return { outcome: await stage.asFunder("delete_keys", { drop_id: dropId, public_keys: keys }) };
    },
  },
  {
    id: "move",
    title: "Move a link with its own key",
    run: (stage) =>
      lifeOfMovedLinks(stage, "moved", { moves_per_key: 1 }, async (key, memo) => {
        const { move } = await stage.drops.view("get_claim_status", { key });
        return stage.drops.claim(key, { memo }, { method: "nft_transfer", gas: move.required_gas });
      }),
  },
  {
    id: "trade",
    title: "Move a link as its NFT's owner",
    run: (stage) =>
      lifeOfMovedLinks(stage, "traded", { nft_keys_config: {}, moves_per_key: 0 }, (_key, memo, token_id) => {
        const args = { token_id, memo, receiver_id: stage.funder };
        return stage.alice.tryCall(stage.drops, "nft_transfer", args, { deposit: NEAR });
      }),
  },
];

/** The contract's own records for one more link. The access key, which every linkdrop needs, is given apart. */
export async function bytesPerLink(stage) {
  const { dropId } = await stage.createDrop(fillerKeys(100));
  const keys = fillerKeys(100);
  const before = await stage.drops.storageUsage();
  await stage.asFunder("add_keys", { drop_id: dropId, public_keys: keys });
  const { receiver_id, method_names } = (await stage.drops.accessKey(keys[0])).FunctionCall;
  const accessKey = method_names.reduce((bytes, name) => bytes + 4 + name.length, 107 + receiver_id.length);
  return { state: ((await stage.drops.storageUsage()) - before) / 100 - accessKey, accessKey };
}

/** What onboarding `count` accounts from one drop locks at first, and what it finally costs, beyond the gifts. */
export async function onboarding(stage, count) {
  const terms = { account_id: stage.funder, deposit_per_use: NEAR, required_gas: await stage.leanest() };
  const quote = await stage.drops.view("quote_drop", { ...terms, key_count: count });
  const links = Math.min(count, 100);
  const { spent } = await lifeOfLinks(stage, { links, claimer: () => stage.newAccount() });
  return { locked: BigInt(quote.total) - BigInt(quote.near), spent: spent * BigInt(count), links };
}
