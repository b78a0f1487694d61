import { Command } from "commander";
import { type Collection, collectUndelivered, isLinkdropError, listUndelivered } from "../../client";
import { assetLines, openLink, type LinkOptions, withTemplateOption } from "../claimed-link";
import { signIn, withConnectionOptions } from "../connection";
import { CommandError, EXIT } from "../errors";
import { accountId, withExamples } from "../options";
import type { Terminal } from "../terminal";

interface CollectOptions extends LinkOptions {
  to?: string;
  payGas?: boolean;
}

export function collectCommand(terminal: Terminal): Command {
  const command = new Command("collect")
    .summary("get what did not arrive with a claim")
    .description(
      "Delivers what an earlier claim of a link left undelivered. It can go only to the account that claimed.",
    )
    .argument("<link>", 'the link; "-" reads it from standard input')
    .option("--to <account>", "the account that claimed, if the link keeps something for several", accountId)
    .option("--pay-gas", "sign with that account's own key, for a link whose gas has run out")
    .action((link: string, options: CollectOptions) => collect(terminal, link, options));
  return withExamples(
    withConnectionOptions(withTemplateOption(command)),
    "linkdrop collect - --network mainnet < link.txt",
  );
}

function headlineOf({ accountId, isComplete, isCollectable }: Collection): string {
  if (isComplete) return `Collected to ${accountId}.`;
  return `Not everything reached ${accountId}. ${isCollectable ? "The rest is still kept: try again later." : "No tries are left."}`;
}

async function collect(terminal: Terminal, text: string, options: CollectOptions): Promise<void> {
  const { link, connection } = await openLink(terminal, text, options);
  const { client } = connection;
  const kept = options.to ? [{ accountId: options.to }] : await listUndelivered(client, link);
  const [accountId, ...others] = new Set(kept.map((entry) => entry.accountId));
  if (accountId === undefined) {
    const message = "This link keeps nothing to collect. It may have been collected, or taken back by its funder.";
    throw new CommandError("NothingToCollect", message, EXIT.refused);
  }
  if (others.length > 0) {
    throw new CommandError("BadArgument", "This link keeps something for several accounts. Name yours with --to.");
  }
  const collecting = options.payGas
    ? collectUndelivered(await signIn(connection, accountId), { publicKey: link.publicKey })
    : collectUndelivered(client, { secretKey: link.secretKey, accountId });
  const collection = await collecting.catch((error: unknown) => {
    if (isLinkdropError(error, "NotEnoughAllowance")) terminal.advice = [`With --pay-gas, ${accountId} pays the gas.`];
    throw error;
  });
  const { outcomes, ...facts } = collection;
  terminal.result({ ...facts, transactions: outcomes.map(({ hash }) => hash) }, [
    headlineOf(collection),
    ...(await assetLines(client, collection.assets)),
  ]);
  if (!collection.isComplete) terminal.exitCode = EXIT.partial;
}
