// What `claim`, `collect` and `hand-on` share: reading the link, keeping state, and saying what arrived.
import { createHash } from "node:crypto";
import { join } from "node:path";
import type { Command } from "commander";
import {
  type Client,
  type DeliveredAsset,
  formatNear,
  formatTokenAmount,
  getFtMetadata,
  parseLink,
  type ParseLinkOptions,
} from "../client";
import { connect, type ConnectionOptions } from "./connection";
import { homeFolder } from "./credentials";
import { CommandError } from "./errors";
import { makePrivateFolder } from "./files";
import type { Terminal } from "./terminal";

export interface LinkOptions extends ConnectionOptions {
  template?: string;
}

export const withTemplateOption = (command: Command) =>
  command.option("--template <text>", "the form of an unusual link, with SECRET_KEY and CONTRACT_ID in it");

const MOST_LINES_OF_A_LINK = 20;

/** A link on standard input may be wrapped, so lines are added until it is whole or an empty one comes. */
async function readLink<Link>(terminal: Terminal, given: string, parse: (text: string) => Link) {
  for (const lines = [await terminal.secret(given)]; ;) {
    try {
      const text = lines.join("\n");
      return { text, link: parse(text) };
    } catch (error) {
      const next = given === "-" && lines.length < MOST_LINES_OF_A_LINK ? await terminal.secret(given) : "";
      if (next === "") throw error;
      lines.push(next);
    }
  }
}

/** Connects to the link's own contract. */
export const openLink = (terminal: Terminal, given: string, options: LinkOptions) =>
  openWith(parseLink, terminal, given, options);

export async function openWith<Link extends { contractId: string }>(
  parse: (text: string, options: ParseLinkOptions) => Link,
  terminal: Terminal,
  given: string,
  options: LinkOptions,
) {
  const contractId = options.contract ?? terminal.io.env.LINKDROP_CONTRACT;
  const { link, text } = await readLink(terminal, given, (text) =>
    parse(text, { template: options.template, contractId }),
  );
  if (link.contractId !== (options.contract ?? link.contractId)) {
    throw new CommandError("BadArgument", `This link is for ${link.contractId}, not ${options.contract}.`);
  }
  return { link, text, connection: await connect(terminal, { ...options, contract: link.contractId }) };
}

/** The path of a file that lets a second run finish the first one's job. `subject` tells one job from another. */
export function stateFile({ io: { env } }: Terminal, subject: string[], extension: string): string {
  const folder = join(env.XDG_STATE_HOME || join(homeFolder(env), ".local", "state"), "linkdrop");
  makePrivateFolder(folder);
  return join(folder, `${createHash("sha256").update(subject.join()).digest("hex").slice(0, 32)}.${extension}`);
}

async function assetText(client: Client, asset: DeliveredAsset): Promise<string> {
  if (asset.kind === "near") return formatNear(asset.amount);
  if (asset.kind === "nft") return `NFT ${asset.tokenId} (${asset.contractId})`;
  if (asset.kind === "call") return `a call of ${asset.method} on ${asset.receiverId}`;
  return `${formatTokenAmount(asset.amount, await getFtMetadata(client, asset))} (${asset.contractId})`;
}

export function assetLines(client: Client, assets: DeliveredAsset[]): Promise<string[]> {
  const listed = assets.filter((asset) => asset.kind !== "near" || asset.amount > 0n);
  return Promise.all(listed.map(async (asset) => `  ${await assetText(client, asset)}: ${asset.outcome}`));
}
