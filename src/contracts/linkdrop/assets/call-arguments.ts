// Builds a call's arguments. Values stay the text that they were written as, so no number or character changes.
// Each object that is edited is rebuilt from its decoded keys, so a repeated or escaped key cannot hide a second value.
import { type ByteString, jsonMembers, stringifyJson } from "../../shared/native";
import { LinkdropError } from "../errors";
import type { Claim } from "../state/claims";
import { dropIdText } from "../state/drops";
import type { FieldPaths } from "../state/uses";
import { LIMITS, type InjectedFields, type UserArgsRule } from "../wire";

export type Members = Map<string, ByteString>;

function invalid(reason: string): LinkdropError {
  return new LinkdropError("InvalidUserArgs", { reason });
}

export function membersOf(json: ByteString): Members | null {
  const members = jsonMembers(json);
  return members === null ? null : new Map(members);
}

function requireMembers(json: ByteString): Members {
  const members = membersOf(json);
  if (members === null) throw invalid("the arguments are not a JSON object of at most 64 levels");
  return members;
}

export function toJson(members: Members): ByteString {
  const parts: ByteString[] = [];
  members.forEach((value, key) => parts.push(`${stringifyJson(key)}:${value}`));
  return `{${parts.join(",")}}`;
}

function merge(funder: Members, user: Members, userWins: boolean): Members {
  user.forEach((theirs, key) => {
    const ours = funder.get(key);
    if (ours?.startsWith("{") && theirs.startsWith("{")) {
      funder.set(key, toJson(merge(requireMembers(ours), requireMembers(theirs), userWins)));
    } else if (ours === undefined || userWins) {
      funder.set(key, theirs);
    }
  });
  return funder;
}

/** Puts the claimer's values in place of markers like `"NAME"`. These start with a letter, so no amount is one. */
function fillMarkers(json: ByteString, user: Members): ByteString {
  user.forEach((value, key) => {
    const marker = key.toUpperCase();
    const isFiller = value.startsWith('"') || value.startsWith("{");
    if (!isFiller || !(marker >= "A" && marker < "[")) return;
    const pieces = json.split(`:${stringifyJson(marker)}`);
    if (json.length + (pieces.length - 1) * value.length > LIMITS.callArgumentBytes + LIMITS.userArgumentBytes) {
      throw invalid("the filled markers make the arguments too long");
    }
    json = pieces.join(`:${value}`);
  });
  return json;
}

/** The funder's arguments, changed by the claimer's as far as the rule allows. */
export function combine(funderJson: ByteString, userJson: ByteString | null, rule: UserArgsRule | null): Members {
  const json = funderJson || "{}";
  if (userJson === null || rule === null) return requireMembers(json);
  const user = requireMembers(userJson);
  const fillsMarkers = rule === "UserPreferred" || rule === "MarkersOnly";
  const funder = requireMembers(fillsMarkers ? fillMarkers(json, user) : json);
  if (rule === "MarkersOnly" || json.length > LIMITS.mergedArgumentBytes) return funder;
  return rule === "AllUser" ? user : merge(funder, user, rule === "UserPreferred");
}

function setAtPath(members: Members, path: string, value: ByteString): void {
  const dot = path.indexOf(".");
  if (dot < 0) {
    members.set(path, value);
    return;
  }
  const key = path.slice(0, dot);
  const inner = membersOf(members.get(key) ?? "{}");
  if (inner === null) throw invalid(`"${key}" is on an injected field's path, and is not an object`);
  setAtPath(inner, path.slice(dot + 1), value);
  members.set(key, toJson(inner));
}

export function writeFields(paths: FieldPaths | null): InjectedFields {
  return {
    account_id_field: paths?.[0] ?? null,
    drop_id_field: paths?.[1] ?? null,
    key_id_field: paths?.[2] ?? null,
    funder_id_field: paths?.[3] ?? null,
  };
}

const NO_FIELDS = stringifyJson(writeFields(null));

/** Writes the claim's facts at the funder's `paths`, over whatever the funder or the claimer put there. */
export function injectClaim(
  members: Members,
  paths: FieldPaths | null,
  claim: Pick<Claim, "accountId" | "dropId" | "keyId" | "funder">,
): Members {
  members.set("keypom_args", paths === null ? NO_FIELDS : stringifyJson(writeFields(paths)));
  if (paths !== null) {
    [claim.accountId, dropIdText(claim.dropId), `${claim.keyId}`, claim.funder].forEach((value, index) => {
      const path = paths[index];
      if (path) setAtPath(members, path, stringifyJson(value));
    });
  }
  return members;
}
