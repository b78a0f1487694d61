import { Command, Option } from "commander";
import { openJournal } from "../../campaign/journal";
import { counted } from "../../campaign/words";
import {
  checkNewAccount,
  claimIntoNewAccount,
  claimLink,
  type ClaimResult,
  type Client,
  formatNear,
  isLinkdropError,
  type ParsedLink,
  listUndelivered,
  previewLink,
} from "../../client";
import { claimTrial, findTrialAccount, getTrialOffer } from "../../client/trial";
import { assetLines, type LinkOptions, openLink, stateFile, withTemplateOption } from "../claimed-link";
import { withConnectionOptions } from "../connection";
import { CommandError, EXIT } from "../errors";
import { diskFile } from "../files";
import { showPreview } from "../link-preview";
import { accountId, withExamples } from "../options";
import type { Terminal } from "../terminal";

interface ClaimOptions extends LinkOptions {
  to?: string;
  new?: string;
  publicKey?: string;
  password?: string;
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
    .action((link: string, options: ClaimOptions) => claim(terminal, link, options));
  return withExamples(
    withConnectionOptions(withTemplateOption(command)),
    "linkdrop claim 'https://example.org/#drops.alice.near/3Kx9…' --network mainnet",
    "linkdrop claim - --to bob.near --network mainnet < link.txt",
    "linkdrop claim - --new carol.near --network mainnet < link.txt",
  );
}

async function claim(terminal: Terminal, text: string, options: ClaimOptions): Promise<void> {
  const { link, connection } = await openLink(terminal, text, options);
  const password = await terminal.secret(options.password);
  const { client } = connection;
  const receiver = options.to ?? options.new;
  if (receiver === undefined) {
    const preview = await previewLink(client, link);
    return showPreview(terminal, preview, preview.undelivered > 0 ? await listUndelivered(client, link) : []);
  }

  // A second run after a kill must not spend a second use.
  const subject = [connection.network, link.contractId, link.publicKey, receiver];
  const journal = await openJournal(diskFile(stateFile(terminal, subject, "journal")));
  const parameters = { ...link, password, journal: journal.part("claim") };
  const isTrial = await opensTrial(client, link, options);
  const savesKey = options.new !== undefined && options.publicKey === undefined && !isTrial;
  // No key is saved for an account that cannot come to be.
  if (savesKey && journal.isEmpty()) await checkNewAccount(client, await previewLink(client, link), receiver);

  try {
    if (isTrial) {
      await claimTrial(client, { ...parameters, accountId: receiver });
      terminal.result({ accountId: receiver, trial: true }, [
        `Opened the trial account ${receiver}. The link is its only key.`,
      ]);
    } else if (options.new === undefined) {
      await report(terminal, client, await claimLink(client, { ...parameters, accountId: receiver }));
    } else {
      const newPublicKey = options.publicKey ?? connection.credentials.keyForNewAccount(receiver).publicKey;
      const result = await claimIntoNewAccount(client, { ...parameters, newAccountId: receiver, newPublicKey });
      await report(terminal, client, result, {
        keyFile: savesKey ? connection.credentials.fileOf(receiver) : undefined,
      });
    }
  } catch (error) {
    const mayHaveRun =
      !isLinkdropError(error) || isLinkdropError(error, "NetworkUnavailable", "OutcomeUnknown", "RpcRefused");
    if (mayHaveRun) terminal.advice = ["Run the same command again. It will not claim twice."];
    else await journal.discard();
    if (isLinkdropError(error, "LinkUsedUp")) terminal.advice = await adviceToCollect(client, link, receiver);
    throw error;
  }
  await journal.discard();
}

const howToCollect = (accountId: string) =>
  `What did not arrive is kept for ${accountId}. To get it: linkdrop collect LINK --to ${accountId}`;

async function adviceToCollect(client: Client, link: ParsedLink, receiver: string): Promise<string[]> {
  const kept = await listUndelivered(client, link).catch(() => []);
  return kept.some(({ accountId }) => accountId === receiver) ? [howToCollect(receiver)] : [];
}

/** Also true once the link has opened the account, so that a second run reports that. */
async function opensTrial(client: Client, link: ParsedLink, options: ClaimOptions): Promise<boolean> {
  if (await getTrialOffer(client, link)) {
    if (options.new !== undefined && options.publicKey === undefined) return true;
    throw new CommandError("BadArgument", "This link opens a trial account, and is its key. Use --new alone.");
  }
  return options.new !== undefined && (await findTrialAccount(client, { ...link, accountId: options.new })) !== null;
}

async function report(terminal: Terminal, client: Client, result: ClaimResult, wantedAccount?: { keyFile?: string }) {
  const keyFile = wantedAccount?.keyFile;
  const { outcome, ...facts } = result;
  const lines = await assetLines(client, result.assets ?? []);
  const { accountId, isComplete, isAccountCreated, withheldNear, usesLeft } = result;
  let headline = isComplete ? `Claimed to ${accountId}.` : `The use is spent, and not everything reached ${accountId}.`;
  if (wantedAccount && !isAccountCreated) headline = `The use is spent, and ${accountId} was not created.`;
  const withheld = `  ${formatNear(withheldNear)}: for a new account only, so it went back to whoever paid for the link`;
  terminal.result({ ...facts, transaction: outcome.hash, keyFile }, [
    headline,
    ...lines,
    ...(withheldNear > 0n ? [withheld] : []),
    ...(result.isCollectable ? [howToCollect(accountId)] : []),
    ...(usesLeft ? [`The link has ${counted(usesLeft, "use")} left.`] : []),
    ...(keyFile && isAccountCreated ? [`The account's only key is in ${keyFile}. Back it up.`] : []),
  ]);
  if (!result.isComplete) terminal.exitCode = EXIT.partial;
}
