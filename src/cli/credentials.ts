import { existsSync, readdirSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { CampaignError } from "../campaign";
import { messageOf } from "../campaign/errors";
import { type Client, generateKeyPair, getAccessKey, getAccount, type KeyPair, keyPairOf, keySigner } from "../client";
import { isObject } from "../client/json";
import { CommandError } from "./errors";
import { makePrivateFolder, readText, writePrivate } from "./files";
import type { Io } from "./terminal";
import { errorText } from "./wording";

export const homeFolder = (env: Io["env"]): string => env.HOME || homedir();

/** The keys of one network, kept as near-cli keeps them. */
export class Credentials {
  private readonly folder: string;

  constructor(
    private readonly env: Io["env"],
    private readonly network: string,
    folder?: string,
  ) {
    this.folder = join(folder ?? (env.LINKDROP_CREDENTIALS || join(homeFolder(env), ".near-credentials")), network);
  }

  fileOf(accountId: string): string {
    return join(this.folder, `${accountId}.json`);
  }

  /** The key on file for an account that is about to be made, or a new one, saved first. No file is ever replaced. */
  keyForNewAccount(accountId: string): KeyPair {
    const file = this.fileOf(accountId);
    if (existsSync(file)) return readKeyFile(file);
    const key = generateKeyPair();
    const record = { account_id: accountId, public_key: key.publicKey, private_key: key.secretKey };
    makePrivateFolder(dirname(file));
    writePrivate(file, `${JSON.stringify(record)}\n`, { replace: false });
    return key;
  }

  /** A client that signs as the account, with the first key at hand that can be read and that the chain accepts. */
  async signIn(client: Client, accountId: string): Promise<Client> {
    const skipped: string[] = [];
    let code = "NoKey";
    for (const [source, read] of this.keysFor(accountId)) {
      let pair: KeyPair;
      try {
        pair = read();
      } catch (error) {
        if (!(error instanceof CommandError || error instanceof CampaignError)) throw error;
        skipped.push(error instanceof CampaignError ? errorText(error) : error.message);
        code = error.code;
        continue;
      }
      const signer = keySigner({ accountId, secretKey: pair.secretKey });
      // Asked with the signer, the client first makes sure that the node has seen a key that was only just added.
      const key = await getAccessKey({ ...client, signer }, { accountId, publicKey: pair.publicKey });
      if (key && key.limits === null && !key.isGasKey) return { ...client, signer };
      const problem = key?.isGasKey
        ? "is a gas key, which this command cannot sign with"
        : `is not a full-access key of ${accountId}`;
      skipped.push(`The key in ${source} ${problem}.`);
    }
    if (!(await getAccount(client, { accountId }))) {
      throw new CommandError("AccountNotFound", `There is no account ${accountId} on ${this.network}.`);
    }
    const problem =
      skipped.length === 0 ? `There is no key for ${accountId}.` : `No key at hand can sign for ${accountId}. Skipped:`;
    const fix = `Save a full-access key as ${this.fileOf(accountId)} with near-cli's add-credentials, or set LINKDROP_SECRET_KEY.`;
    throw new CommandError(code, [problem, ...skipped.map((line) => `  ${line}`), fix].join("\n"));
  }

  private *keysFor(accountId: string): Generator<[source: string, read: () => KeyPair]> {
    const fromEnv = this.env.LINKDROP_SECRET_KEY;
    if (fromEnv) yield ["LINKDROP_SECRET_KEY", () => checkedKey(fromEnv, "LINKDROP_SECRET_KEY")];
    const inFile = (file: string): [string, () => KeyPair] => [file, () => readKeyFile(file)];
    if (existsSync(this.fileOf(accountId))) yield inFile(this.fileOf(accountId));
    // near-cli-rs keeps an account's further keys in a folder of its name.
    const more = join(this.folder, accountId);
    if (!existsSync(more) || !statSync(more).isDirectory()) return;
    for (const name of readdirSync(more)) if (name.endsWith(".json")) yield inFile(join(more, name));
  }
}

function readKeyFile(file: string): KeyPair {
  const text = readText(file);
  let record: unknown;
  try {
    record = JSON.parse(text);
  } catch {
    // The parser's own message would quote the secret.
    throw new CommandError("BadKey", `${file} is not JSON.`);
  }
  const secret = isObject(record) ? (record.private_key ?? record.secret_key) : undefined;
  if (typeof secret !== "string") throw new CommandError("BadKey", `${file} has no "private_key".`);
  return checkedKey(secret, file);
}

function checkedKey(secret: string, source: string): KeyPair {
  if (/^\s*ml-?dsa/i.test(secret)) {
    throw new CommandError("BadKey", `The key in ${source} is an ML-DSA key, which this command cannot sign with.`);
  }
  try {
    return keyPairOf(secret.trim());
  } catch (error) {
    throw new CommandError("BadKey", `${source}: ${messageOf(error)}`);
  }
}
