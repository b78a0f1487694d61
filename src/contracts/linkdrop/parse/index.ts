import { type Args, isGiven, optional } from "../../shared/args";
import { limitExceeded } from "../../shared/errors";
import { LIMITS } from "../wire";
import { asTokenGas } from "./config";
import { parseLinksV2, parseLinksV3, refuseFields, V2_LINK_FIELDS } from "./links";
import type { DropSpec, LinksSpec } from "./specs";
import { parseDropV2 } from "./v2";
import { parseDropV3 } from "./v3";

const V2_FIELDS = [
  ...V2_LINK_FIELDS,
  "deposit_per_use",
  "config",
  "metadata",
  "required_gas",
  "simple",
  "ft",
  "nft",
  "fc",
];
const V3_FIELDS = ["key_data", "drop_config"];

/** The arguments of `create_drop`, in whichever shape they came. */
export function parseCreation(args: Args, ftRegistration = 0n): { drop: DropSpec; links: LinksSpec } {
  const isV3 = isGiven(args.asset_data);
  refuseFields(args, isV3 ? V2_FIELDS : V3_FIELDS, isV3 ? "asset_data" : "no asset_data");
  const drop = isV3 ? parseDropV3(args) : parseDropV2(args, ftRegistration);
  drop.tokenGas = optional(args.token_gas, "token_gas", asTokenGas);
  const totalUses = drop.groups.reduce((sum, group) => sum + group.uses, 0);
  if (totalUses > LIMITS.usesPerKey) throw limitExceeded("uses", LIMITS.usesPerKey, totalUses);
  return { drop, links: isV3 ? parseLinksV3(args, totalUses) : parseLinksV2(args, totalUses) };
}
