// What `claim` and `collect` share: reading the link, and saying what arrived.
import type { Command } from "commander";
import {
  type Client,
  type DeliveredAsset,
  formatNear,
  formatTokenAmount,
  getFtMetadata,
  type ParsedLink,
  parseLink,
  type ParseLinkOptions,
} from "../client";
import { connect, type ConnectionOptions } from "./connection";
import { CommandError } from "./errors";
import type { Terminal } from "./terminal";

export interface LinkOptions extends ConnectionOptions {
  template?: string;
}

export const withTemplateOption = (command: Command) =>
  command.option("--template <text>", "the form of an unusual link, with SECRET_KEY and CONTRACT_ID in it");

const MOST_LINES_OF_A_LINK = 20;

/** A link on standard input may be wrapped, so lines are added until it is whole or an empty one comes. */
async function readLink(terminal: Terminal, given: string, options: ParseLinkOptions): Promise<ParsedLink> {
  for (const lines = [await terminal.secret(given)]; ;) {
    try {
      return parseLink(lines.join("\n"), options);
    } catch (error) {
      const next = given === "-" && lines.length < MOST_LINES_OF_A_LINK ? await terminal.secret(given) : "";
      if (next === "") throw error;
      lines.push(next);
    }
  }
}

/** Connects to the link's own contract. */
export async function openLink(terminal: Terminal, text: string, options: LinkOptions) {
  const contractId = options.contract ?? terminal.io.env.LINKDROP_CONTRACT;
  const link = await readLink(terminal, text, { template: options.template, contractId });
  if (link.contractId !== (options.contract ?? link.contractId)) {
    throw new CommandError("BadArgument", `This link is for ${link.contractId}, not ${options.contract}.`);
  }
  return { link, connection: await connect(terminal, { ...options, contract: link.contractId }) };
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
