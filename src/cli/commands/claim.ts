import { createHash } from "node:crypto";
import { join } from "node:path";
import { Command, Option } from "commander";
import {
  claimIntoNewAccount,
  claimLink,
  type ClaimResult,
  type Client,
  type DeliveredAsset,
  formatNear,
  formatTokenAmount,
  getAccount,
  getFtMetadata,
  isLinkdropError,
  LinkdropError,
  type ParsedLink,
  parseLink,
  previewLink,
} from "../../client";
import { JournalFile } from "../campaign/journal";
import { connect, type Connection, type ConnectionOptions, withConnectionOptions } from "../connection";
import { homeFolder } from "../credentials";
import { CommandError, EXIT } from "../errors";
import { makePrivateFolder } from "../files";
import { accountId, withExamples } from "../options";
import { counted, type Terminal } from "../terminal";

interface ClaimOptions extends ConnectionOptions {
  to?: string;
  new?: string;
  publicKey?: string;
  password?: string;
  template?: string;
}

export function claimCommand(terminal: Terminal): Command {
  const command = new Command("claim")
    .summary("look at a link, or claim it")
    .description("Claims a link of any NEP-452 contract. Without --to or --new, it only shows what the link holds.")
    .argument("<link>", 'the link; "-" reads it from standard input')
    .addOption(new Option("--to <account>", "an account that exists").argParser(accountId).conflicts("new"))
    .option("--new <account>", "an account to create, whose key is saved with near-cli's", accountId)
    .addOption(new Option("--public-key <key>", "the new account's key, if you have one").conflicts("to"))
    .option("--password <text>", 'if the link needs one; "-" reads it from standard input')
    .option("--template <text>", "the form of an unusual link, with SECRET_KEY and CONTRACT_ID in it")
    .action((link: string, options: ClaimOptions) => claim(terminal, link, options));
  return withExamples(
    withConnectionOptions(command),
    "linkdrop claim 'https://example.org/#drops.alice.near/3Kx9…' --network mainnet",
    "linkdrop claim - --to bob.near --network mainnet < link.txt",
    "linkdrop claim - --new carol.near --network mainnet < link.txt",
  );
}

async function claim(terminal: Terminal, text: string, options: ClaimOptions): Promise<void> {
  const { env } = terminal.io;
  const contractId = options.contract ?? env.LINKDROP_CONTRACT;
  const link = parseLink(await terminal.secret(text), { template: options.template, contractId });
  if (link.contractId !== (options.contract ?? link.contractId)) {
    throw new CommandError("BadArgument", `This link is for ${link.contractId}, not ${options.contract}.`);
  }
  const password = await terminal.secret(options.password);
  const connection = await connect(terminal, { ...options, contract: link.contractId });
  const { client } = connection;
  const receiver = options.to ?? options.new;
  if (receiver === undefined) return preview(terminal, client, link);

  // A second run after a kill must not spend a second use.
  const folder = join(env.XDG_STATE_HOME || join(homeFolder(env), ".local", "state"), "linkdrop");
  const name = createHash("sha256").update([connection.network, link.contractId, link.publicKey, receiver].join());
  makePrivateFolder(folder);
  const journal = new JournalFile(join(folder, `${name.digest("hex").slice(0, 32)}.journal`));
  const parameters = { secretKey: link.secretKey, password, journal: journal.part("claim") };
  const savesKey = options.new !== undefined && options.publicKey === undefined;
  if (savesKey && journal.isEmpty) await refuseDoomedAccount(connection, link, receiver);

  let result: ClaimResult;
  try {
    if (options.new === undefined) result = await claimLink(client, { ...parameters, accountId: receiver });
    else {
      const newPublicKey = options.publicKey ?? connection.credentials.keyForNewAccount(receiver).publicKey;
      result = await claimIntoNewAccount(client, { ...parameters, newAccountId: receiver, newPublicKey });
    }
  } catch (error) {
    const mayHaveRun =
      !isLinkdropError(error) || isLinkdropError(error, "NetworkUnavailable", "OutcomeUnknown", "RpcRefused");
    if (mayHaveRun) terminal.advice = ["Run the same command again. It will not claim twice."];
    else journal.discard();
    throw error;
  }
  await report(terminal, client, result, savesKey ? connection.credentials.fileOf(receiver) : undefined);
  journal.discard();
}

/** So that no key is saved for an account that cannot come to be. */
async function refuseDoomedAccount({ client }: Connection, link: ParsedLink, name: string): Promise<void> {
  const { rootAccountId: root } = await previewLink(client, link);
  if (await getAccount(client, { accountId: name })) {
    throw new LinkdropError("AccountExists", `The name ${name} is taken. To claim into it, use --to.`);
  }
  const parent = name.slice(name.indexOf(".") + 1);
  if (root !== null && parent !== root && parent !== link.contractId) {
    throw new LinkdropError("AccountNotUnderRoot", `This link creates accounts of the form NAME.${root}.`);
  }
}

async function preview(terminal: Terminal, client: Client, link: ParsedLink): Promise<void> {
  const { keyInfo, isOurs, refusal, ...terms } = await previewLink(client, link);
  const holdings = [
    ...(terms.near > 0n ? [formatNear(terms.near)] : []),
    ...terms.fts.map((ft) => `${formatTokenAmount(ft.amount, ft.metadata)} (${ft.contractId})`),
    ...terms.nfts.map((nft) => `NFT ${nft.metadata.title ?? nft.tokenId} (${nft.contractId})`),
    ...terms.calls.map((call) => `a call of ${call.method} on ${call.receiverId ?? "your account"}`),
  ];
  const ways = [
    ...(terms.canClaimToExisting ? [`--to ${terms.recipientId ?? "ACCOUNT"}`] : []),
    ...(terms.canClaimToNew ? [`--new ${terms.recipientId ?? `NAME.${terms.rootAccountId ?? "near"}`}`] : []),
  ];
  const how = `Claim it with ${ways.join(" or ")}${terms.needsPassword ? ", and --password" : ""}.`;
  terminal.result({ ...terms, refusal: refusal && { code: refusal.code, message: refusal.message } }, [
    `This link has ${counted(terms.usesLeft, "use")} left. The next gives${holdings.length > 0 ? ":" : " nothing."}`,
    ...holdings.map((line) => `  ${line}`),
    refusal?.message ?? how,
  ]);
}

async function assetText(client: Client, asset: DeliveredAsset): Promise<string> {
  if (asset.kind === "near") return formatNear(asset.amount);
  if (asset.kind === "nft") return `NFT ${asset.tokenId} (${asset.contractId})`;
  if (asset.kind === "call") return `a call of ${asset.method} on ${asset.receiverId}`;
  return `${formatTokenAmount(asset.amount, await getFtMetadata(client, asset))} (${asset.contractId})`;
}

async function report(terminal: Terminal, client: Client, result: ClaimResult, keyFile?: string): Promise<void> {
  const { outcome, ...facts } = result;
  const assets = (result.assets ?? []).filter((asset) => asset.kind !== "near" || asset.amount > 0n);
  const lines = await Promise.all(assets.map(async (asset) => `  ${await assetText(client, asset)}: ${asset.outcome}`));
  terminal.result({ ...facts, transaction: outcome.hash, keyFile }, [
    `Claimed to ${result.accountId}${result.isComplete ? "." : ", but not everything arrived."}`,
    ...lines,
    ...(result.usesLeft ? [`The link has ${counted(result.usesLeft, "use")} left.`] : []),
    ...(keyFile ? [`The account's only key is in ${keyFile}. Back it up.`] : []),
  ]);
  if (!result.isComplete) terminal.exitCode = EXIT.partial;
}
