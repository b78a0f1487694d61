import { Command, Option } from "commander";
import { openJournal } from "../../campaign/journal";
import { counted } from "../../campaign/words";
import {
  checkNewAccount,
  claimFromPoster,
  claimIntoNewAccount,
  claimLink,
  type ClaimResult,
  type Client,
  type CrowdCode,
  crowdDropId,
  formatNear,
  isLinkdropError,
  type Journal,
  parseCrowdCode,
  type ParsedLink,
  parseLink,
  type ParseLinkOptions,
  listUndelivered,
  previewLink,
} from "../../client";
import { isPosterCode } from "../../client/links";
import { claimTrial, findTrialAccount, getTrialOffer } from "../../client/trial";
import { assetLines, type LinkOptions, openWith, stateFile, withTemplateOption } from "../claimed-link";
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
    .argument("<link>", 'the link, or a poster\'s code; "-" reads it from standard input')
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

function parseLinkOrPoster(text: string, options: ParseLinkOptions): ParsedLink | CrowdCode {
  try {
    return parseLink(text, options);
  } catch (error) {
    if (isPosterCode(error)) return parseCrowdCode("poster", text);
    throw error;
  }
}

async function claim(terminal: Terminal, text: string, options: ClaimOptions): Promise<void> {
  const { link: given, connection } = await openWith(parseLinkOrPoster, terminal, text, options);
  const password = await terminal.secret(options.password);
  const { client } = connection;
  /** At a poster, the work may begin again with another link. */
  const withLink = (work: (link: ParsedLink, journal: Journal) => Promise<void>, journal: Journal) =>
    "seed" in given ? claimFromPoster(client, { poster: given, claim: work, journal }) : work(given, journal);
  const receiver = options.to ?? options.new;
  if (receiver === undefined) {
    return withLink(async (link) => {
      const preview = await previewLink(client, link);
      showPreview(terminal, preview, preview.undelivered > 0 ? await listUndelivered(client, link) : []);
    }, new Map());
  }

  // A second run after a kill must not spend a second use.
  const name = "seed" in given ? crowdDropId(given.seed) : given.publicKey;
  const subject = [connection.network, given.contractId, name, receiver];
  const journal = await openJournal(diskFile(stateFile(terminal, subject, "journal")));

  const claimOne = async (link: ParsedLink, journalOfLink: Journal) => {
    const parameters = { ...link, password, journal: journalOfLink };
    if (await opensTrial(client, link, options)) {
      await claimTrial(client, { ...parameters, accountId: receiver });
      return terminal.result({ accountId: receiver, trial: true }, [
        `Opened the trial account ${receiver}. The link is its only key.`,
      ]);
    }
    const keptLink = "seed" in given ? `${link.contractId}/${link.secretKey}` : undefined;
    if (options.new === undefined) {
      return report(terminal, client, await claimLink(client, { ...parameters, accountId: receiver }), { keptLink });
    }
    const savesKey = options.publicKey === undefined;
    // No key is saved for an account that cannot come to be.
    if (savesKey && journal.isEmpty()) await checkNewAccount(client, await previewLink(client, link), receiver);
    const newPublicKey = options.publicKey ?? connection.credentials.keyForNewAccount(receiver).publicKey;
    const result = await claimIntoNewAccount(client, { ...parameters, newAccountId: receiver, newPublicKey });
    const keyFile = savesKey ? connection.credentials.fileOf(receiver) : undefined;
    return report(terminal, client, result, { wantsAccount: true, keyFile, keptLink });
  };

  try {
    await withLink(claimOne, journal.part("claim"));
  } catch (error) {
    const mayHaveRun =
      !isLinkdropError(error) || isLinkdropError(error, "NetworkUnavailable", "OutcomeUnknown", "RpcRefused");
    if (mayHaveRun) terminal.advice = ["Run the same command again. It will not claim twice."];
    else await journal.discard();
    if (isLinkdropError(error, "LinkUsedUp") && !("seed" in given))
      terminal.advice = await adviceToCollect(client, given, receiver);
    throw error;
  }
  await journal.discard();
}

const howToCollect = (accountId: string, link = "LINK") =>
  `What did not arrive is kept for ${accountId}. To get it: linkdrop collect ${link} --to ${accountId}`;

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

interface Circumstances {
  wantsAccount?: boolean;
  keyFile?: string;
  /** A poster's link, which its claimer needs for collecting and has never seen. It is spent, so it may be shown. */
  keptLink?: string;
}

async function report(terminal: Terminal, client: Client, result: ClaimResult, circumstances: Circumstances) {
  const { wantsAccount, keyFile } = circumstances;
  const keptLink = result.isCollectable ? circumstances.keptLink : undefined;
  const { outcome, ...facts } = result;
  const lines = await assetLines(client, result.assets ?? []);
  const { accountId, isComplete, isAccountCreated, withheldNear, usesLeft } = result;
  let headline = isComplete ? `Claimed to ${accountId}.` : `The use is spent, and not everything reached ${accountId}.`;
  if (wantsAccount && !isAccountCreated) headline = `The use is spent, and ${accountId} was not created.`;
  const withheld = `  ${formatNear(withheldNear)}: for a new account only, so it went back to whoever paid for the link`;
  terminal.result({ ...facts, transaction: outcome.hash, keyFile, keptLink }, [
    headline,
    ...lines,
    ...(withheldNear > 0n ? [withheld] : []),
    ...(result.isCollectable ? [howToCollect(accountId, keptLink)] : []),
    ...(usesLeft ? [`The link has ${counted(usesLeft, "use")} left.`] : []),
    ...(keyFile && isAccountCreated ? [`The account's only key is in ${keyFile}. Back it up.`] : []),
  ]);
  if (!result.isComplete) terminal.exitCode = EXIT.partial;
}
