import { isAccountId, type Client, type SignedTransaction } from "../../client";
import { connect, servesContract, type SiteConfig } from "../config";
import { StoredValue } from "../storage";

export interface Door {
  client: Client;
  dropId: string;
  /** Outlives a reload, and ends with the tab. */
  memory: StoredValue<{
    password: string | null;
    lastScanNumber: number;
    /** The transactions of scans that have no answer yet, by scan number. */
    sent: Record<string, SignedTransaction>;
    /** The first release kept these by public key, and told staff to finish them by scanning again. */
    unfinished: Record<string, SignedTransaction>;
  }>;
}

const NOTHING_YET = { password: null, lastScanNumber: 0, sent: {}, unfinished: {} };

/** From `<contract>/<drop id>`. Null if the fragment is not that. */
export function openDoor(config: SiteConfig, fragment: string): Door | null {
  const [, contractId, id = ""] = /^([^/]+)\/([^/]+)$/.exec(fragment) ?? [];
  if (!isAccountId(contractId) || !servesContract(config, contractId)) return null;
  // A ticket's link has the same form, and its secret must not be sent to the node as a drop id.
  if (/[A-Za-z\d]{43}/.test(id)) return null;
  const dropId = new URLSearchParams(`id=${id}`).get("id") ?? "";
  const name = `linkdrop-door/1/${config.network}/${contractId}/${dropId}`;
  const memory: Door["memory"] = new StoredValue("sessionStorage", name, NOTHING_YET);
  return { client: connect(config, contractId), dropId, memory };
}
