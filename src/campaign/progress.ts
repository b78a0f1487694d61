import type { Progress } from "../client";

export { yieldToEvents } from "../client/batches";

export type Stage =
  | "check-accounts"
  | "make-keys"
  | "quote"
  | "create-drop"
  | "send-fts"
  | "send-nfts"
  | "add-links"
  | "read-links"
  | "find-claimers"
  | "reissue"
  | "void-links"
  | "return-nfts"
  | "close-drops"
  | "draw-cards";

export const STAGE_NAMES: Record<Stage, string> = {
  "check-accounts": "Checking accounts",
  "make-keys": "Making keys",
  quote: "Working out the cost",
  "create-drop": "Creating the drop",
  "send-fts": "Sending tokens",
  "send-nfts": "Sending NFTs",
  "add-links": "Adding links",
  "read-links": "Reading links",
  "find-claimers": "Finding who claimed",
  reissue: "Reissuing",
  "void-links": "Voiding links",
  "return-nfts": "Returning NFTs",
  "close-drops": "Closing drops",
  "draw-cards": "Drawing codes",
};

export interface ProgressOptions {
  /** Told how far each stage of long work has come. A stage has ended when `done` reaches `total`. */
  onProgress?: (progress: Progress<Stage>) => void;
}
