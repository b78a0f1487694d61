import type { LinkTerms } from "../../client";
import type { Session } from "../claim/session";
import { StoredValue } from "../storage";

export interface HandingOn {
  /** The new link's. It is stored before the move is sent, and stays until the visitor erases it. */
  secretKey: string | null;
  /** Null if the visitor has not asked for a move, or has gone back from one that failed. */
  stage: "moving" | "moved" | null;
}

export const handingOnOf = ({ config, link }: Session) =>
  new StoredValue<HandingOn>(
    "localStorage",
    `linkdrop-handed-on/1/${config.network}/${link.contractId}/${link.publicKey}`,
    { secretKey: null, stage: null },
  );

/** A friend could do nothing with a link that is reserved for one account. */
export const canHandOn = ({ move, recipientId }: LinkTerms): boolean =>
  move !== undefined && move.movesLeft > 0 && move.ownerId === null && recipientId === null;
