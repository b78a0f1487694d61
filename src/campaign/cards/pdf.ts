import PDFDocument from "pdfkit";
import { toBytes } from "pdfkit/output";
import { type ProgressOptions, yieldToEvents } from "../progress";
import { type Card, encode, type Font } from "./card";
import { Typesetter } from "./typesetter";

/** All lengths are in points. */
const PAPER = { a4: [595.28, 841.89], letter: [612, 792] } as const;
const MARGIN = 30;
const COLUMNS = 3;
const ROWS = 3;
const CODE_SIDE = 126;

export interface SheetOptions extends ProgressOptions {
  /** The font for most text. The command uses dejavu-fonts-ttf/ttf/DejaVuSans.ttf, which this package depends on. */
  font: Font;
  /** These are tried first, for scripts that `font` lacks. */
  extraFonts?: Font[];
  paper?: keyof typeof PAPER;
  /** It is printed at the top of every card. */
  title?: string;
}

export interface CardSheets {
  pdf: Uint8Array;
  /** The lines with a character that no font had, which prints as a box. */
  unprintable: string[];
}

interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export async function drawSheets(cards: Card[], options: SheetOptions): Promise<CardSheets> {
  const { font, extraFonts = [], paper = "a4", title = "Scan to claim", onProgress } = options;
  const [pageWidth, pageHeight] = PAPER[paper];
  const width = (pageWidth - 2 * MARGIN) / COLUMNS;
  const height = (pageHeight - 2 * MARGIN) / ROWS;
  // With no font named, PDFKit would load Helvetica, which its browser build does not have.
  const pdf = new PDFDocument({ size: [pageWidth, pageHeight], margin: 0, autoFirstPage: false, font: "" });
  const typesetter = new Typesetter(pdf, font, extraFonts);
  const bytes = toBytes(pdf);
  onProgress?.({ stage: "draw-cards", done: 0, total: cards.length });
  for (const [index, card] of cards.entries()) {
    const place = index % (COLUMNS * ROWS);
    if (place === 0) {
      await yieldToEvents();
      pdf.addPage();
    }
    const box = { x: MARGIN + (place % COLUMNS) * width, y: MARGIN + Math.floor(place / COLUMNS) * height };
    drawCard(pdf, typesetter, card, title, { ...box, width, height });
    onProgress?.({ stage: "draw-cards", done: index + 1, total: cards.length });
  }
  pdf.end();
  return { pdf: await bytes, unprintable: [...typesetter.unprintable] };
}

function drawCard(pdf: PDFKit.PDFDocument, typesetter: Typesetter, card: Card, title: string, box: Box): void {
  const x = box.x + box.width / 2;
  const codeTop = box.y + (box.height - CODE_SIDE) / 2 - 16;
  const line = (text: string, baseline: number, size: number, colour: string) => {
    pdf.fillColor(colour);
    typesetter.draw(text, { x, baseline, size, width: box.width - 20 });
  };
  pdf.rect(box.x, box.y, box.width, box.height).lineWidth(0.3).stroke("#bbb");
  line(title, codeTop - 16, 11, "#000");
  drawCode(pdf, card.url, x - CODE_SIDE / 2, codeTop);
  line(card.label, codeTop + CODE_SIDE + 25, 12, "#000");
  line(card.caption, codeTop + CODE_SIDE + (card.label ? 41 : 28), card.label ? 9 : 12, "#333");
  line(`#${card.number}`, box.y + box.height - 11, 7, "#666");
}

/** The code is one filled path, so that no hairline shows between modules. */
function drawCode(pdf: PDFKit.PDFDocument, url: string, left: number, top: number): void {
  const { size, bars } = encode(url);
  pdf.save();
  pdf.translate(left, top).scale(CODE_SIDE / size);
  pdf.addContent(bars.map(({ x, y, length }) => `${x} ${y} ${length} 1 re`).join("\n"));
  pdf.fill("#000").restore();
}
