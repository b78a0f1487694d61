// The main job from end to end: fund links, claim them both ways, and take back what is left.
import { startLocalnet } from "../../../tools/localnet/index";
import {
  claimIntoNewAccount,
  claimLink,
  createDrop,
  formatGas,
  formatLink,
  formatNear,
  generateKeyPair,
  newDropId,
  parseLink,
  quoteDrop,
  refundDrop,
  type ClaimResult,
  type DropQuote,
  type KeyPair,
} from "../../client/index";
import { mintNft, numberedIds } from "../fixture-tokens";
import { addSampleAccounts, giftOfEverything, type SampleWorld } from "../sample-accounts";
import { call, setUpWorld } from "../world";
import { describeHoldings, nearOf } from "./holdings";

type Print = (line: string) => void;

const near = (yocto: bigint) => formatNear(yocto, { places: 5, round: "up" });

function printQuote(print: Print, { items, total, refundable }: DropQuote): void {
  const rows: [string, bigint][] = [
    ["NEAR for the claimers", items.near],
    ["registering with the token", items.tokenRegistration + items.contractRegistration],
    ["gas for the claims", items.allowance],
    ["storage", items.storage],
    ["total", total],
    ["refundable if nobody claims", refundable],
  ];
  for (const [label, yocto] of rows) print(`   ${label.padEnd(29)}${near(yocto)}`);
}

async function showClaim(
  print: Print,
  world: SampleWorld,
  { accountId, isComplete, outcome }: ClaimResult,
): Promise<void> {
  if (!isComplete) throw new Error(`Not everything reached ${accountId}.`);
  print(`   after   ${await describeHoldings(world, accountId)}`);
  print(`   cost    ${near(outcome.nearBurnt)} for ${formatGas(outcome.gasBurnt, { places: 1 })}, paid by the link`);
}

async function play(print: Print, world: SampleWorld, keys: [KeyPair, KeyPair, KeyPair]): Promise<void> {
  const { root, funder, visitor, aliceId, badgesId } = world;
  const { contractId } = funder;
  const funderId = funder.signer.accountId;
  const badgeIds = numberedIds(keys.length);
  await call(root, badgesId, ...badgeIds.map((id) => mintNft(funderId, id, { title: `Badge ${id}` })));
  const nearAtStart = await nearOf(world, funderId);

  print(`\n2. Funding ${keys.length} links, each with 1 NEAR, 10 DEMO, an NFT and a call that signs a guest book`);
  const drop = giftOfEverything(world, "1 NEAR", "10 DEMO");
  const dropId = newDropId();
  const funding = { dropId, drop, links: keys, nftTokenIds: { [badgesId]: badgeIds } };
  printQuote(print, await quoteDrop(funder, funding));
  await createDrop(funder, funding);

  const linkOf = ({ secretKey }: KeyPair) => formatLink({ page: "https://claim.example/", contractId, secretKey });
  print("\n3. The links (they end with this chain)");
  for (const key of keys) print(`   ${linkOf(key)}`);

  print(`\n4. Claiming the first into ${aliceId}, which exists`);
  print(`   before  ${await describeHoldings(world, aliceId)}`);
  await showClaim(print, world, await claimLink(visitor, { ...parseLink(linkOf(keys[0])), accountId: aliceId }));

  const newAccount = { newAccountId: `bob.${root.signer.accountId}`, newPublicKey: generateKeyPair().publicKey };
  print(`\n5. Claiming the second into ${newAccount.newAccountId}, which the claim creates`);
  await showClaim(print, world, await claimIntoNewAccount(visitor, { ...parseLink(linkOf(keys[1])), ...newAccount }));

  print("\n6. Taking back the third, and the gas that the claims did not use");
  const refund = await refundDrop(funder, { dropId });
  print(`   back    ${near(refund.near)}`);
  print(`   funder  ${await describeHoldings(world, funderId)}`);
  print(
    `\nIn all, the funder spent ${near(nearAtStart - (await nearOf(world, funderId)))}, of which 2 NEAR were the gifts.`,
  );
}

export async function runDemo(print: Print): Promise<void> {
  const keys: Parameters<typeof play>[2] = [generateKeyPair(), generateKeyPair(), generateKeyPair()];
  print("1. Starting the embedded chain, and deploying the linkdrop contract, a token, NFTs and a guest book");
  const chain = await startLocalnet();
  try {
    await play(print, await addSampleAccounts(await setUpWorld(chain)), keys);
  } finally {
    await chain.stop();
  }
}
