// The accounts and contracts that the demo plays on, in a chain that lives only as long as the demo.
import { readFileSync } from "node:fs";
import type { Localnet } from "../../tools/localnet/index";
import { packageFile } from "../package-files";
import {
  callPlan,
  createClient,
  createSubAccount,
  deployAction,
  deployContract,
  generateKeyPair,
  keySigner,
  TGAS,
  transact,
  type Client,
} from "../client/index";

export interface World {
  /** Signs as the funder. */
  funder: Client;
  /** Has no key, like someone who has only been given a link. */
  visitor: Client;
  rootId: string;
  aliceId: string;
  tokenId: string;
  badgesId: string;
  guestBookId: string;
  badgeIds: string[];
}

const wasm = (name: string) => readFileSync(packageFile("build", `${name}.wasm`));

export async function buildWorld(
  { rpcUrl, rootAccountId: rootId, rootSecretKey }: Localnet,
  badges: number,
): Promise<World> {
  const visitor = createClient({ rpcUrl, contractId: `drops.${rootId}` });
  const root = { ...visitor, signer: keySigner({ accountId: rootId, secretKey: rootSecretKey }) };

  async function account(name: string) {
    const accountId = `${name}.${rootId}`;
    const { publicKey, secretKey } = generateKeyPair();
    await createSubAccount(root, { accountId, publicKey, balance: "100 NEAR" });
    return { ...visitor, signer: keySigner({ accountId, secretKey }) };
  }

  async function sample(name: string, fixture: string) {
    const owner = await account(name);
    const receiverId = owner.signer.accountId;
    await transact(owner, { plan: { receiverId, actions: [deployAction(wasm(`fixtures/${fixture}`))] } });
    return receiverId;
  }

  const call = (receiverId: string, method: string, args: object) =>
    transact(root, { plan: callPlan(receiverId, { method, args, gas: 30n * TGAS }) });

  // On the root, the same contract does what `near` and `testnet` do: it creates accounts.
  const deployment = { code: wasm("linkdrop"), rootAccountId: rootId };
  await deployContract({ ...root, contractId: rootId }, deployment);
  await deployContract(await account("drops"), deployment);

  const funder = await account("funder");
  const alice = await account("alice");
  const tokenId = await sample("token", "ft");
  const badgesId = await sample("badges", "nft");
  const guestBookId = await sample("guest-book", "recorder");

  const funderId = funder.signer.accountId;
  await call(tokenId, "set_metadata", { name: "Demo Token", symbol: "DEMO", decimals: 6 });
  await call(tokenId, "mint", { account_id: funderId, amount: 1000n * 10n ** 6n });
  const badgeIds = Array.from({ length: badges }, (_, index) => `${index + 1}`);
  for (const id of badgeIds) {
    await call(badgesId, "nft_mint", { receiver_id: funderId, token_id: id, metadata: { title: `Badge ${id}` } });
  }
  return { funder, visitor, rootId, aliceId: alice.signer.accountId, tokenId, badgesId, guestBookId, badgeIds };
}
