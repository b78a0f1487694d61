// A passkey's PRF output is the entropy of an ordinary recovery phrase, and its user handle holds the account's name.
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import { LinkdropError } from "../../client/errors";
import { isAccountId } from "../../client/near/account-id";
import { fromBase64, toBase64 } from "../../client/near/base64";
import { loadPhrases } from "./load-phrases";

/** None of it is secret. */
export interface Passkey {
  id: string;
  /** Of the account's key. */
  publicKey: string;
  /** Whether it can be copied to the visitor's other devices. */
  isSynced: boolean;
}

export interface SignIn {
  /** Null if the device did not give a name. */
  accountId: string | null;
  phrase: string;
  passkey: Passkey;
}

/** Every account's key follows from these two. A change to either would lock their owners out. */
const PRF_INPUT = "linkdrop-kit account key 1";
const ENTROPY_BYTES = 16;

const LONGEST_USER_HANDLE = 64;
const FLAGS_OFFSET = 32;
const BACKUP_ELIGIBLE = 0x08;
/** ES256, Ed25519 and RS256. The passkey's own signatures are never used. */
const ALGORITHMS = [-7, -8, -257];

const randomBytes = (count: number) => crypto.getRandomValues(new Uint8Array(count));
const prf = () => ({ eval: { first: new TextEncoder().encode(PRF_INPUT) } });
const unsupported = (cause?: unknown) =>
  new LinkdropError("PasskeyUnsupported", "This passkey gives no key.", {}, { cause });

/** A browser gives the same answer for a refusal, a time-out and a passkey that it does not have. */
function explain(error: unknown): never {
  const isCancelled = error instanceof DOMException && /^(NotAllowed|Abort|Operation)Error$/.test(error.name);
  throw isCancelled ? new LinkdropError("PasskeyCancelled", "The passkey was not used.") : unsupported(error);
}

/** Passkeys need https or localhost, and a host name rather than an IP address. */
export const canUsePasskeys = (): boolean =>
  isSecureContext && "PublicKeyCredential" in window && !/^[\d.]+$|:/.test(location.hostname);

/** A device replaces a passkey that has the same handle, and that would destroy a key. So the name gets a random tail. */
const userHandleOf = (accountId: string) =>
  Uint8Array.from(utf8ToBytes(`${accountId} ${bytesToHex(randomBytes(8))}`.slice(0, LONGEST_USER_HANDLE)));

/** Gives the new passkey's id. Any PRF output is ignored: some devices give it now and never again. */
export async function createPasskey(siteName: string, accountId: string, signal: AbortSignal): Promise<string> {
  const publicKey: PublicKeyCredentialCreationOptions = {
    rp: { name: siteName },
    user: { id: userHandleOf(accountId), name: accountId, displayName: accountId },
    challenge: randomBytes(32),
    pubKeyCredParams: ALGORITHMS.map((alg) => ({ type: "public-key", alg })),
    authenticatorSelection: { residentKey: "required", requireResidentKey: true, userVerification: "required" },
    extensions: { prf: prf() },
  };
  const made = (await navigator.credentials.create({ publicKey, signal }).catch(explain)) as PublicKeyCredential | null;
  // Some devices say nothing either way, and work at sign-in.
  if (!made || made.getClientExtensionResults().prf?.enabled === false) throw unsupported();
  return toBase64(new Uint8Array(made.rawId));
}

/** Password managers give the output as a buffer, a view or a plain list. */
const bytesOf = (output: BufferSource | number[] = []) =>
  ArrayBuffer.isView(output)
    ? new Uint8Array(output.buffer, output.byteOffset, output.byteLength)
    : new Uint8Array(output);

/** Call it straight from a press. Without an id, the visitor chooses among this site's passkeys. */
export async function signInWithPasskey(id: string | null, signal: AbortSignal): Promise<SignIn> {
  const publicKey: PublicKeyCredentialRequestOptions = {
    challenge: randomBytes(32),
    allowCredentials: id === null ? [] : [{ type: "public-key", id: Uint8Array.from(fromBase64(id)) }],
    // A hardware key gives another output without it.
    userVerification: "required",
    extensions: { prf: prf() },
  };
  const used = (await navigator.credentials.get({ publicKey, signal }).catch(explain)) as PublicKeyCredential | null;
  const output = bytesOf(used?.getClientExtensionResults().prf?.results?.first);
  if (!used || output.length !== 32 || output.every((byte) => byte === 0)) throw unsupported();

  const { userHandle, authenticatorData } = used.response as AuthenticatorAssertionResponse;
  const [name] = new TextDecoder().decode(userHandle ?? undefined).split(" ");
  const { phraseOfEntropy, publicKeyOfPhrase } = await loadPhrases();
  const phrase = phraseOfEntropy(output.slice(0, ENTROPY_BYTES));
  const isSynced = ((new Uint8Array(authenticatorData)[FLAGS_OFFSET] ?? 0) & BACKUP_ELIGIBLE) !== 0;
  signal.throwIfAborted();
  return {
    accountId: isAccountId(name) ? name : null,
    phrase,
    passkey: { id: toBase64(new Uint8Array(used.rawId)), publicKey: publicKeyOfPhrase(phrase), isSynced },
  };
}

export const notOwner = () => new LinkdropError("PasskeyNotOwner", "This passkey does not open its account.");

/** Two devices have been known to get different outputs from one passkey, and a wrong phrase must never be shown. */
export async function phraseOfPasskey({ id, publicKey }: Passkey, signal: AbortSignal): Promise<string> {
  const { phrase, passkey } = await signInWithPasskey(id, signal);
  if (passkey.publicKey !== publicKey) throw notOwner();
  return phrase;
}
