import bidiFactory from "bidi-js";
import * as fontkit from "fontkit";
import { CampaignError } from "../errors";
import { type Font, graphemes, oneLine, wrap } from "./card";

interface Face {
  name: string;
  font: fontkit.Font;
}

/** Text in one font and one direction. */
interface Run {
  face: Face;
  level: number;
  text: string;
}

const MAX_CHARACTERS = 120;
const SMALLEST_SCALE = 0.65;
const MISSING = "□";
const INVISIBLE = /\p{Default_Ignorable_Code_Point}/gu;
/** The font engine reverses a run by itself if, and only if, its script is one of these. */
const RIGHT_TO_LEFT_SCRIPT = /[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}\p{sc=Adlam}]/u;

const bidi = bidiFactory();

/** Sets single lines in any script: picks a font for each character, and orders right-to-left text. */
export class Typesetter {
  /** Lines with a character that no font had. */
  readonly unprintable = new Set<string>();
  private readonly wrapped = new Map<string, string[]>();
  private readonly standard: Face;
  private readonly faces: Face[];

  constructor(
    private readonly pdf: PDFKit.PDFDocument,
    font: Font,
    extraFonts: Font[],
  ) {
    this.standard = this.load(font);
    this.faces = [...extraFonts.map((extra) => this.load(extra)), this.standard];
  }

  /** Centres a line on `x`. One that is too wide is set smaller, and then cut short. */
  draw(text: string, box: { x: number; baseline: number; width: number; size: number }): void {
    const line = oneLine(text.slice(0, 1000));
    let characters = graphemes(line).slice(0, MAX_CHARACTERS);
    if (characters.some((character) => !this.faceFor(character))) this.unprintable.add(line);
    let runs = this.runs(characters);
    while (characters.length > 1 && this.ems(runs) * box.size * SMALLEST_SCALE > box.width) {
      characters = characters.slice(0, Math.floor(characters.length * 0.95));
      runs = this.runs([...characters, "…"]);
    }
    const ems = this.ems(runs);
    const size = Math.min(box.size, box.width / ems);
    let x = box.x - (ems * size) / 2;
    for (const run of runs) {
      // With a feature list PDFKit shapes the run whole, not word by word from the left.
      const options = { lineBreak: false, baseline: "alphabetic" as const, features: [] };
      this.pdf.font(run.face.name).fontSize(size).text(run.text, x, box.baseline, options);
      x += this.ems([run]) * size;
    }
  }

  /** Many cards share a text, so its lines are remembered. */
  wrap(text: string, size: number, width: number): string[] {
    const key = `${size} ${width} ${text}`;
    const fits = (line: string) => this.ems(this.runs(graphemes(line))) * size <= width;
    const lines = this.wrapped.get(key) ?? wrap(text, fits);
    this.wrapped.set(key, lines);
    return lines;
  }

  private load({ name: file, bytes }: Font): Face {
    try {
      const opened = fontkit.create(bytes);
      const font = "fonts" in opened ? opened.fonts[0] : opened;
      if (!font) throw new Error("empty collection");
      this.pdf.registerFont(file, bytes, (font !== opened && font.postscriptName) || undefined).font(file);
      return { name: file, font };
    } catch {
      throw new CampaignError("BadFont", `${file} is not a font that a PDF can hold. Use a .ttf, .otf or .ttc file.`, {
        file,
      });
    }
  }

  private faceFor(character: string): Face | undefined {
    const points = Array.from(character.replace(INVISIBLE, ""), (part) => part.codePointAt(0) ?? 0);
    return this.faces.find(({ font }) => points.every((point) => font.hasGlyphForCodePoint(point)));
  }

  private ems(runs: Run[]): number {
    return runs.reduce((sum, { face, text }) => sum + face.font.layout(text).advanceWidth / face.font.unitsPerEm, 0);
  }

  /** Runs from left to right. */
  private runs(characters: string[]): Run[] {
    const { levels } = bidi.getEmbeddingLevels(characters.join(""));
    const runs: Run[] = [];
    let offset = 0;
    for (const character of characters) {
      const level = levels[offset] ?? 0;
      offset += character.length;
      const found = this.faceFor(character);
      const face = found ?? this.standard;
      const text = found ? (level % 2 === 1 && bidi.getMirroredCharacter(character)) || character : MISSING;
      const last = runs.at(-1);
      if (last?.face === face && last.level === level) last.text += text;
      else runs.push({ face, level, text });
    }
    for (const run of runs) {
      const backwards = run.level % 2 === 1;
      if (backwards !== RIGHT_TO_LEFT_SCRIPT.test(run.text)) run.text = graphemes(run.text).reverse().join("");
    }
    return visualOrder(runs);
  }
}

/** Rule L2 of Unicode's bidirectional algorithm: from the highest level down, reverse each stretch at or above it. */
function visualOrder(runs: Run[]): Run[] {
  let ordered = runs;
  for (let level = Math.max(0, ...runs.map((run) => run.level)); level > 0; level--) {
    const next: Run[] = [];
    let stretchStart = 0;
    for (const run of ordered) {
      if (run.level >= level) next.splice(stretchStart, 0, run);
      else stretchStart = next.push(run);
    }
    ordered = next;
  }
  return ordered;
}
