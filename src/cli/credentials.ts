import { existsSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { type Client, generateKeyPair, getAccessKey, getAccount, type KeyPair, keyPairOf, keySigner } from "../client";
import { CommandError, messageOf } from "./errors";
import { makePrivateFolder, writePrivate } from "./files";
import { isObject } from "./json";
import type { Io } from "./terminal";
import { readTextFile } from "./text-file";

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

  /** A client that signs as the account, with the first key at hand that the chain accepts for it. */
  async signIn(client: Client, accountId: string): Promise<Client> {
    const tried: string[] = [];
    for (const [source, { publicKey, secretKey }] of this.keysFor(accountId)) {
      const key = await getAccessKey(client, { accountId, publicKey });
      if (key && key.limits === null) return { ...client, signer: keySigner({ accountId, secretKey }) };
      tried.push(source);
    }
    if (!(await getAccount(client, { accountId }))) {
      throw new CommandError("AccountNotFound", `There is no account ${accountId} on ${this.network}.`);
    }
    const fix = `Save one with near-cli as ${this.fileOf(accountId)}, or set LINKDROP_SECRET_KEY.`;
    const problem =
      tried.length === 0
        ? `There is no key for ${accountId}.`
        : `The key in ${tried.join(" and ")} is not a full-access key of ${accountId}.`;
    throw new CommandError("NoKey", `${problem} ${fix}`);
  }

  private *keysFor(accountId: string): Generator<[source: string, key: KeyPair]> {
    const fromEnv = this.env.LINKDROP_SECRET_KEY;
    if (fromEnv) yield ["LINKDROP_SECRET_KEY", checkedKey(fromEnv, "LINKDROP_SECRET_KEY")];
    // near-cli-rs keeps an account's further keys in a folder of its name.
    const more = join(this.folder, accountId);
    const names = existsSync(more) ? readdirSync(more).filter((name) => name.endsWith(".json")) : [];
    for (const file of [this.fileOf(accountId), ...names.map((name) => join(more, name))]) {
      if (existsSync(file)) yield [file, readKeyFile(file)];
    }
  }
}

function readKeyFile(file: string): KeyPair {
  const { text } = readTextFile(file);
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
  try {
    return keyPairOf(secret.trim());
  } catch (error) {
    throw new CommandError("BadKey", `${source}: ${messageOf(error)}`);
  }
}
