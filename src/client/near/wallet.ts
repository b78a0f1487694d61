import type { Plan } from "./actions";
import type { Outcome } from "./outcome";

/**
 * Stands behind a signer whose key can only call the linkdrop contract, with no deposit. A wallet shows nothing of a
 * transaction before it sends it, so no journal can hold one. Its steps are worked out from the chain's state instead.
 */
export interface BackingWallet {
  mustSend(plan: Plan): boolean;
  /** Any other plan as the key can sign it. By then the key exists, and the account's balance covers the deposit. */
  forKey(plan: Plan): Promise<Plan>;
  /** Asks for one approval. It gives every outcome, or fewer once `isDone` says that the plans have had their effect. */
  send(plans: Plan[], isDone: () => Promise<boolean>): Promise<Outcome[]>;
}
