// Links are printed on paper, and passwords and seeded keys are worked out again years later, so each must stay exact.
import { importEntry } from "./checkout.js";

const contractId = "drops.example.near";
const page = "https://example.org/claim/";
const TARGETS = {
  page: { page },
  "page with a redirect": { page, redirectUrl: "https://example.org/after?a=1&b=2" },
  template: { template: "https://example.org/SECRET_KEY?at=CONTRACT_ID" },
  "MyNearWallet on mainnet": { wallet: "mynearwallet", network: "mainnet" },
  "MyNearWallet on testnet": { wallet: "mynearwallet", network: "testnet" },
  "Meteor on mainnet": { wallet: "meteor", network: "mainnet" },
  "Meteor on testnet": { wallet: "meteor", network: "testnet" },
};

export async function take(checkout) {
  const client = await importEntry(checkout, ".");
  const keyPair = client.keyPairFromSeed(new Uint8Array(32).fill(7));
  const password = { password: "żółw", publicKey: keyPair.publicKey };
  const linkTo = ([name, target]) => {
    const url = client.formatLink({ contractId, secretKey: keyPair.secretKey, ...target });
    return [name, { url, parsed: client.parseLink(url, { template: target.template }) }];
  };
  return {
    keyPair,
    links: Object.fromEntries(Object.entries(TARGETS).map(linkTo)),
    door: client.doorUrl({ page, contractId, dropId: "gala ż" }),
    passwords: [password, { ...password, use: 2 }].flatMap((given) => [
      client.claimPassword(given),
      client.storedPassword(given),
    ]),
  };
}
