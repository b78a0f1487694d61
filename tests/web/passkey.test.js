// How a passkey's output becomes an account's key. Owners depend on it for good, so the values here must never change.
import test from "ava";
import { parseSeedPhrase } from "near-seed-phrase";
import { phraseOfPasskey, signInWithPasskey } from "../../src/web/account/passkey.ts";

/** From BIP-39's test vectors, for sixteen bytes of 0x7f. */
const PHRASE = "legal winner thank year wave sausage worth useful legal winner thank yellow";
const OUTPUT = Uint8Array.from({ length: 32 }, (_, index) => (index < 16 ? 0x7f : index));
const { signal } = new AbortController();

/** Gives the list that the requests go into. */
function answerWith(first) {
  const requests = [];
  async function get({ publicKey }) {
    requests.push(publicKey);
    return {
      rawId: Uint8Array.of(1).buffer,
      response: { userHandle: Buffer.from("ada.near 0123456789abcdef"), authenticatorData: new ArrayBuffer(37) },
      getClientExtensionResults: () => ({ prf: { results: first && { first } } }),
    };
  }
  Object.defineProperty(globalThis, "navigator", { value: { credentials: { get } }, configurable: true });
  return requests;
}

for (const [form, output] of Object.entries({
  "a buffer": OUTPUT.buffer,
  "a view": Uint8Array.of(9, ...OUTPUT).subarray(1),
  "a list": [...OUTPUT],
})) {
  test.serial(`an output that comes as ${form} gives its phrase, its key and its account`, async (t) => {
    const requests = answerWith(output);
    const { publicKey } = parseSeedPhrase(PHRASE);
    t.like(await signInWithPasskey(null, signal), { accountId: "ada.near", phrase: PHRASE, passkey: { publicKey } });
    t.is(`${Buffer.from(requests[0].extensions.prf.eval.first)}`, "linkdrop-kit account key 1");
    t.is(requests[0].userVerification, "required");
  });
}

test.serial("an output that is missing, short or all zeros makes no key", async (t) => {
  for (const output of [undefined, OUTPUT.slice(0, 16), new Uint8Array(32)]) {
    answerWith(output);
    await t.throwsAsync(signInWithPasskey(null, signal), { code: "PasskeyUnsupported" });
  }
});

test.serial("an output that has changed is not shown as the account's phrase", async (t) => {
  answerWith(OUTPUT);
  const { passkey } = await signInWithPasskey(null, signal);
  answerWith(OUTPUT.toReversed());
  await t.throwsAsync(phraseOfPasskey(passkey, signal), { code: "PasskeyNotOwner" });
});
