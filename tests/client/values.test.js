import { inspect } from "node:util";
import test from "ava";
import fc from "fast-check";
import { KeyPair } from "near-api-js-6";
import {
  claimPassword,
  createClient,
  formatLink,
  formatNear,
  formatTokenAmount,
  generateKeyPair,
  keyPairOf,
  keySigner,
  normalizePublicKey,
  parseGas,
  parseLink,
  parseNear,
  parseTokenAmount,
  storedPassword,
} from "../../src/client/index.ts";

const USDC = { symbol: "USDC", decimals: 6 };
const key = generateKeyPair();
const secret = key.secretKey.replace("ed25519:", "");
const contractId = "drops.near";

test("amounts are read in the unit that they name", (t) => {
  t.is(parseNear("0.5 NEAR"), 5n * 10n ** 23n);
  t.is(parseNear(" .25near "), 25n * 10n ** 22n);
  t.is(parseNear("3 milliNEAR"), 3n * 10n ** 21n);
  t.is(parseNear("1 yoctoNEAR"), 1n);
  t.is(parseTokenAmount("10.50 USDC", USDC), 10_500_000n);
  t.is(parseTokenAmount("7 units", USDC), 7n);
  t.is(parseTokenAmount("2 1INCH", { symbol: "1INCH", decimals: 1 }), 20n);
  t.is(parseGas("2.5 TGas"), 2_500_000_000_000n);
});

test("a bare number is refused with the text to write instead", (t) => {
  for (const bare of ["0.5", 0.5]) t.throws(() => parseNear(bare), { code: "InvalidAmount", message: /"0.5 NEAR"/ });
  t.throws(() => parseTokenAmount(10n, USDC), { code: "InvalidAmount", message: /"10 USDC"/ });
});

test("an amount that would have to be guessed or rounded is refused", (t) => {
  const unclear = ["1,000 NEAR", "1 000 NEAR", "-1 NEAR", "1e3 NEAR", "1.2.3 NEAR", "NEAR", "", "1 USDC", null];
  for (const text of [...unclear, "0.5 yoctoNEAR", `${2n ** 128n} yoctoNEAR`, `1${"0".repeat(1e6)} NEAR`]) {
    t.throws(() => parseNear(text), { code: "InvalidAmount" });
  }
  t.throws(() => parseTokenAmount("0.0000001 USDC", USDC), { message: /6 decimal places/ });
  t.throws(() => parseTokenAmount("1 USDC", null), { message: /not in units/ });
});

test("every amount survives being written and read", (t) => {
  const roundTrip = (amount, decimals) => {
    const token = { symbol: "T", decimals };
    return parseTokenAmount(formatTokenAmount(amount, token), token) === amount;
  };
  const property = fc.property(fc.bigInt(0n, 2n ** 128n - 1n), fc.nat(40), roundTrip);
  t.false(fc.check(property, { seed: 1 }).failed);
});

test("a shortened amount rounds the way it is told and never shows something as nothing", (t) => {
  const amount = parseNear("1.23456 NEAR");
  t.is(formatNear(amount, { places: 3 }), "1.234 NEAR");
  t.is(formatNear(amount, { places: 3, round: "up" }), "1.235 NEAR");
  t.is(formatNear(parseNear("0.000078 NEAR"), { places: 3 }), "0.00007 NEAR");
  t.is(formatNear(0n, { places: 3 }), "0 NEAR");
});

test("keys and signatures agree with near-api-js on both curves", (t) => {
  const hash = new Uint8Array(32).fill(7);
  for (const curve of ["ed25519", "secp256k1"]) {
    const theirs = KeyPair.fromRandom(curve);
    const signer = keySigner({ accountId: "alice.near", secretKey: theirs.toString() });
    t.is(signer.publicKey, theirs.getPublicKey().toString());
    t.deepEqual([...signer.sign(hash)], [...theirs.sign(hash).signature]);
  }
});

test("a key without its prefix is an ed25519 key", (t) => {
  t.deepEqual(keyPairOf(secret), key);
  t.is(normalizePublicKey(key.publicKey.replace("ed25519:", "")), key.publicKey);
});

test("a damaged secret is refused without being repeated", (t) => {
  const mistyped = secret.slice(0, -1) + (secret.endsWith("2") ? "3" : "2");
  for (const damaged of [mistyped, secret.slice(0, -9)]) {
    const error = t.throws(() => parseLink(`https://claim.example/#${contractId}/${damaged}`), { code: "InvalidLink" });
    t.false(inspect(error).includes(secret.slice(0, 20)));
  }
  const misplaced = t.throws(() => keySigner({ accountId: secret, secretKey: secret }), { code: "InvalidAccountId" });
  t.false(inspect(misplaced).includes(secret.slice(0, 20)));
});

test("printing a client shows no secret", (t) => {
  const signer = keySigner({ accountId: "alice.near", secretKey: secret });
  const printed = inspect(createClient({ network: "localnet", contractId, signer }), { depth: 9, showHidden: true });
  t.false(printed.includes(secret));
});

test("a client assumes no network", (t) => {
  t.throws(() => createClient({ contractId }), { code: "InvalidArgument" });
  t.throws(() => createClient({ contractId, network: "constructor" }), { code: "InvalidArgument" });
  t.throws(() => createClient({ contractId, network: "localnet", retry: { attempts: NaN } }), { message: /attempts/ });
});

test("passwords are hashed as Keypom's are", (t) => {
  const parameters = { password: "pw", publicKey: "6TupyNrcHGTt5XRLmHTc2KGaiSbjhQi1KHtCXTgbcr4Y", use: 1 };
  t.is(claimPassword(parameters), "16e5189bfd38b6ecba3f1affa721b5cecb5575e1b9a1dfe864842c2bc1930e35");
  t.is(storedPassword(parameters), "d5d2d717b4484ac22ccb4bcfd2dd0727e8ca9cb08d77fc79bf5e7d0e3c7f073b");
});

const FORMS = [
  [{ page: "https://claim.example/gift/?x=1" }, `https://claim.example/gift/?x=1#drops.near/${secret}`],
  [{ wallet: "mynearwallet", network: "mainnet" }, `https://app.mynearwallet.com/linkdrop/drops.near/${secret}`],
  [{ wallet: "mynearwallet", network: "testnet" }, `https://testnet.mynearwallet.com/linkdrop/drops.near/${secret}`],
  [{ wallet: "meteor", network: "mainnet" }, `https://wallet.meteorwallet.app/linkdrop/drops.near/${secret}`],
  [{ template: "https://a.example/claim/CONTRACT_ID#SECRET_KEY" }, `https://a.example/claim/drops.near#${secret}`],
];

test("links are written in each wallet's form and read back, with or without a redirect", (t) => {
  const redirectUrl = "https://app.example/a/b?c=d&e#f/g";
  for (const [target, expected] of FORMS) {
    t.is(formatLink({ ...target, ...key, contractId }), expected);
    t.deepEqual(parseLink(expected), { ...key, contractId, redirectUrl: null });
    const redirecting = formatLink({ ...target, ...key, contractId, redirectUrl });
    t.deepEqual(parseLink(redirecting), { ...key, contractId, redirectUrl });
  }
});

test("a link of any other form is read by its template", (t) => {
  const template = "myapp://open?key=SECRET_KEY&at=CONTRACT_ID";
  const link = formatLink({ template, ...key, contractId });
  t.like(parseLink(link, { template }), { ...key, contractId });
  t.throws(() => parseLink(link, { template: "myapp://other/SECRET_KEY" }), { code: "InvalidLink" });
});

test("a fragment, an escaped prefix and a bare secret are links too", (t) => {
  t.like(parseLink(`#drops.near/ed25519%3A${secret}`), { ...key, contractId });
  t.like(parseLink(secret, { contractId }), { ...key, contractId });
  t.throws(() => parseLink(secret), { code: "InvalidLink", message: /contract/ });
});

test("only a web address is a redirect", (t) => {
  t.is(parseLink(`#drops.near/${secret}?redirectUrl=javascript:alert(1)`).redirectUrl, null);
  const parameters = { page: "https://claim.example/", ...key, contractId, redirectUrl: "javascript:alert(1)" };
  t.throws(() => formatLink(parameters), { code: "InvalidArgument" });
});
