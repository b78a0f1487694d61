// Apart from the code that draws, so that the package's declarations need none of PDFKit's types.
import type { ProgressOptions } from "../progress";
import type { Font, Picture } from "./card";

export interface SheetOptions extends ProgressOptions {
  /** The font for most text. The command uses dejavu-fonts-ttf/ttf/DejaVuSans.ttf, which this package depends on. */
  font: Font;
  /** These are tried first, for scripts that `font` lacks. */
  extraFonts?: Font[];
  paper?: "a4" | "letter";
  /** It is printed at the top of every card. */
  title?: string;
  /** It is printed beside the code of every card that has a `gift`. */
  picture?: Picture;
}

export interface CardSheets {
  pdf: Uint8Array;
  /** The lines with a character that no font had, which prints as a box. */
  unprintable: string[];
}
