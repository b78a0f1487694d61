import { existsSync } from "node:fs";
import { Command } from "commander";
import { counted } from "../../campaign/words";
import { formatLink, generateKeyPair, moveLink, type ParsedLink, parseLink, previewLink } from "../../client";
import { layersOf } from "../../client/link-damage";
import { requireMove } from "../../client/moves/move";
import { type LinkOptions, openLink, stateFile, withTemplateOption } from "../claimed-link";
import { withConnectionOptions } from "../connection";
import { readText, writePrivate } from "../files";
import { withExamples } from "../options";
import type { Terminal } from "../terminal";

interface HandOnOptions extends LinkOptions {
  page?: string;
  yes?: boolean;
}

const BARE_LINK = "CONTRACT_ID/SECRET_KEY";

export function handOnCommand(terminal: Terminal): Command {
  const command = new Command("hand-on")
    .summary("pass a link or a ticket to a friend")
    .description(
      "Prints a new link that holds what yours holds. Yours stops working. Its funder must have allowed this.",
    )
    .argument("<link>", 'the link; "-" reads it from standard input')
    .option("--page <url>", "the claim page that the new link opens; by default, the same as yours")
    .option("-y, --yes", "go ahead without asking")
    .action((link: string, options: HandOnOptions) => handOn(terminal, link, options));
  return withExamples(
    withConnectionOptions(withTemplateOption(command)),
    "linkdrop hand-on 'https://example.org/#drops.alice.near/3Kx9…' --network mainnet",
    "linkdrop hand-on - --yes --network mainnet < link.txt",
  );
}

/** The new link opens where the old one did, unless that is damaged, or wrapped in a mail filter's address. */
function formOf(text: string, link: ParsedLink, { page, template }: HandOnOptions) {
  const redirectUrl = link.redirectUrl ?? undefined;
  if (page !== undefined) return { page, redirectUrl };
  if (template !== undefined) return { template, redirectUrl };
  const [address = ""] = text.trim().split(/[?&]redirectUrl=/);
  const secret = link.secretKey.replace(/^ed25519:/, "");
  const isPlain = /^https?:[^\s?]+$/.test(address) && address.endsWith(secret) && layersOf(address).length === 1;
  return { template: isPlain ? `${address.slice(0, -secret.length)}SECRET_KEY` : BARE_LINK, redirectUrl };
}

async function handOn(terminal: Terminal, given: string, options: HandOnOptions): Promise<void> {
  const { link, text, connection } = await openLink(terminal, given, options);
  const { client, network } = connection;
  const { contractId } = link;
  const form = { ...formOf(text, link, options), contractId };
  const file = stateFile(terminal, [network, contractId, link.publicKey], "link");

  if (!existsSync(file)) {
    const { secretKey } = generateKeyPair();
    // A bad address is refused before the link moves.
    formatLink({ ...form, secretKey });
    const terms = await previewLink(client, link);
    const { movesLeft } = requireMove(terms);
    if (terms.recipientId) terminal.note(`Whoever holds it, only ${terms.recipientId} can claim it.`);
    terminal.note(`This link can be handed on ${counted(movesLeft, "more time")}.`);
    await terminal.confirm("Hand it on? Your link will stop working.", options);
    writePrivate(file, `${formatLink({ template: BARE_LINK, contractId, secretKey })}\n`, { replace: false });
  }
  const { secretKey, publicKey } = parseLink(readText(file));
  const url = formatLink({ ...form, secretKey });
  terminal.advice = [`The new link is saved in ${file}. It is safe to run the same command again.`];
  await moveLink(client, { ...link, newPublicKey: publicKey });
  terminal.note(`Handed on: your link has stopped working. Send this one to your friend. A copy is in ${file}.`);
  terminal.result({ url, publicKey, file }, [url]);
}
