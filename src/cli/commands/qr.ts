import { existsSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { Command, Option } from "commander";
import {
  type Campaign,
  type Card,
  cardFileName,
  cardImage,
  type CardSheets,
  cardsOf,
  cardsPdf,
  posterCardOf,
  posterPdf,
  type SheetOptions,
} from "../../campaign";
import { counted } from "../../campaign/words";
import { giftNoteOf } from "../../client";
import { withConnectionOptions } from "../connection";
import { besideCampaign, findCampaign } from "../disk-store";
import { CommandError } from "../errors";
import { fileError, makePrivateFolder, OWNER_ONLY, readBytes, writePrivate } from "../files";
import { linkOption, repeatable, withExamples, withTargetOptions } from "../options";
import type { Terminal } from "../terminal";
import { type LinksOptions, readLinks, stateOption } from "./links";

interface QrOptions extends LinksOptions {
  format?: "pdf" | "png" | "svg";
  out?: string;
  force?: boolean;
  paper: "a4" | "letter";
  title?: string;
  label?: string;
  caption?: string;
  font?: string[];
  picture?: string;
}

export function qrCommand(terminal: Terminal): Command {
  const command = new Command("qr")
    .summary("make QR cards to print, or one image for each link")
    .description(
      "Makes a PDF of labelled cards, nine to a page, or a folder of images. A poster gets one page or one image. Only --state needs the network.",
    )
    .argument("[campaign]", "by default, the one in this folder")
    .addOption(new Option("--format <kind>", "pdf unless told").choices(["pdf", "png", "svg"]))
    .option("--out <path>", "the PDF, or the folder for images (default: beside the campaign)")
    .option("--force", "replace what is there")
    .addOption(linkOption("only these links"))
    .addOption(stateOption())
    .addOption(new Option("--paper <size>", "the PDF's paper").choices(["a4", "letter"]).default("a4"))
    .option("--title <text>", 'the top line of each card (default: "Scan to claim")')
    .option("--label <column>", "the recipients' column to print (default: a name, email or account)")
    .option("--caption <text>", "the line under it (default: what the link gives)")
    .option("--picture <file>", "a PNG or JPEG to print beside each code of the PDF")
    .option("--font <file>", "a font for scripts that the built-in one lacks, such as Chinese", repeatable(String))
    .action((name: string | undefined, options: QrOptions) => qr(terminal, findCampaign(name), options));
  return withExamples(
    withConnectionOptions(withTargetOptions(command)),
    'linkdrop qr party --title "Welcome to NEARCON" --paper letter',
    "linkdrop qr party --format png --out codes",
    "linkdrop qr party --link 17 --out reprint.pdf",
  );
}

const MOST_PICTURE_MEGABYTES = 10;

const readFont = (name: string) => ({ name, bytes: readBytes(name) });

/** The gift's own picture is only an address, and the command fetches nothing from a host that was not named to it. */
function readPicture(terminal: Terminal, { drops }: Campaign, name?: string) {
  if (name !== undefined) return { name, bytes: readBytes(name, MOST_PICTURE_MEGABYTES) };
  if (drops.some(({ spec }) => giftNoteOf(spec.metadata)?.picture)) {
    terminal.note("The gift's picture is not fetched. To print it, save it and give the file as --picture.");
  }
  return undefined;
}

function refuseExisting(file: string, { force }: QrOptions): void {
  if (force || !existsSync(file)) return;
  throw new CommandError("FileExists", `${file} already exists. Add --force to replace it, or give --out.`);
}

async function writePdf(
  terminal: Terminal,
  campaign: Campaign,
  out: string,
  options: QrOptions,
  draw: (sheet: SheetOptions) => Promise<CardSheets>,
): Promise<string[]> {
  if (!/\.pdf$/i.test(out)) {
    throw new CommandError("BadArgument", "--out must end in .pdf. For a folder of images, add --format png or svg.");
  }
  refuseExisting(out, options);
  const { pdf, unprintable } = await draw({
    font: readFont(createRequire(import.meta.url).resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf")),
    extraFonts: options.font?.map(readFont),
    picture: readPicture(terminal, campaign, options.picture),
    paper: options.paper,
    title: options.title ?? campaign.title,
    onProgress: terminal.onProgress,
  });
  writePrivate(out, pdf, { replace: true });
  if (unprintable.length > 0) {
    const lines = `${counted(unprintable.length, "line")}, such as "${unprintable[0]}"`;
    terminal.note(`The font lacks characters in ${lines}, which print as boxes. Add --font with a font that has them.`);
  }
  return unprintable;
}

async function printPoster(terminal: Terminal, path: string, campaign: Campaign, card: Card, options: QrOptions) {
  const { format = "pdf", out = besideCampaign(path, `poster.${format}`) } = options;
  const stray = (["link", "state", "label", "template"] as const).find((option) => options[option] !== undefined);
  if (stray)
    throw new CommandError("BadArgument", `--${stray} is for cards, and a poster has one code for all its links.`);
  let unprintable: string[] | undefined;
  if (format === "pdf")
    unprintable = await writePdf(terminal, campaign, out, options, (sheet) => posterPdf(card, sheet));
  else {
    refuseExisting(out, options);
    writePrivate(out, await cardImage(card, format), { replace: true });
  }
  terminal.result({ cards: 1, files: [out], unprintable }, [`Wrote the poster to ${out}.`]);
}

async function qr(terminal: Terminal, path: string, options: QrOptions): Promise<void> {
  const { campaign, links } = await readLinks(terminal, path, options);
  const { format = "pdf" } = options;
  if (format !== "pdf" && options.picture !== undefined) {
    throw new CommandError("BadArgument", "--picture is printed only in a PDF.");
  }
  const poster = posterCardOf(campaign, options);
  if (poster) return printPoster(terminal, path, campaign, poster, options);

  const out = options.out ?? besideCampaign(path, format === "pdf" ? "cards.pdf" : `cards-${format}`);
  const cards = cardsOf(campaign, links, { ...options, showsFunder: options.picture !== undefined });
  const { onProgress } = terminal;
  if (format === "pdf") {
    const unprintable = await writePdf(terminal, campaign, out, options, (sheet) => cardsPdf(cards, sheet));
    return terminal.result({ cards: cards.length, files: [out], unprintable }, [
      `Wrote ${counted(cards.length, "card")} to ${out}.`,
    ]);
  }

  const images = cards.map((card) => ({
    card,
    file: join(out, `${cardFileName(card, campaign.links.length)}.${format}`),
  }));
  for (const { file } of images) refuseExisting(file, options);
  makePrivateFolder(out);
  onProgress({ stage: "draw-cards", done: 0, total: cards.length });
  for (const [index, { card, file }] of images.entries()) {
    const image = await cardImage(card, format);
    try {
      writeFileSync(file, image, { mode: OWNER_ONLY });
    } catch (error) {
      throw fileError("write", file, error);
    }
    onProgress({ stage: "draw-cards", done: index + 1, total: cards.length });
  }
  const files = images.map(({ file }) => file);
  terminal.result({ cards: cards.length, files }, [`Wrote ${counted(cards.length, "image")} to ${out}.`]);
}
