// A kiosk's seed lives in the browser's storage. The address bar, which visitors can see, names only its drop.
import { crowdDropId, parseCrowdCode, type CrowdCode } from "../../client/crowds/code";
import { servesContract, type SiteConfig } from "../config";
import { StoredValue } from "../storage";

export type Stand = StoredValue<{
  code: CrowdCode | null;
  /** The link that was last shown, and how many were left then. */
  number: number;
  left: number | null;
}>;

const PUBLIC_NAME = /^[a-z\d._-]{2,64}\/\d{16}$/;

/** `name` is `<contract>/<drop id>`. */
export const openStand = ({ network }: SiteConfig, name: string): Stand =>
  new StoredValue("localStorage", `linkdrop-kiosk/1/${network}/${name}`, { code: null, number: 1, left: null });

/** Stores the code in a kiosk's address, and gives its public name. Null if the text is not one that this site serves. */
export function keepKiosk(config: SiteConfig, text: string): string | null {
  try {
    const code = parseCrowdCode("kiosk", text);
    if (!servesContract(config, code.contractId)) return null;
    const name = `${code.contractId}/${crowdDropId(code.seed)}`;
    openStand(config, name).change({ code });
    return name;
  } catch {
    return null;
  }
}

/** An address that cannot be read goes too, since it may be a seed with one digit wrong. */
export function hideSeed(config: SiteConfig): void {
  const fragment = location.hash.slice(1);
  const harmless = fragment === "" || PUBLIC_NAME.test(fragment) ? fragment : "unknown";
  const name = keepKiosk(config, location.search + location.hash) ?? harmless;
  history.replaceState(history.state, "", `${location.pathname}#${name}`);
}
