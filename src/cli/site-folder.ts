// Writes a site's files into a folder that is about to be published.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DASHBOARD_MARK } from "../web/dashboard/site";
import { CommandError } from "./errors";
import { fileError } from "./files";
import { findSecretFile } from "./secret-files";

export type SiteFiles = Map<string, string | Uint8Array>;
type SiteKind = "claim page" | "dashboard";

function kindOfPage(path: string): SiteKind | undefined {
  const text = existsSync(path) ? readFileSync(path, "utf8") : "";
  if (text.includes(DASHBOARD_MARK)) return "dashboard";
  return text.includes('name="linkdrop-site"') ? "claim page" : undefined;
}

/** Pages of one origin can read each other's storage, and the dashboard's content policy is the looser. */
function refuseSharedOrigin(folder: string, kind: SiteKind): void {
  const holder = [folder, join(folder, "..")].find((place) => (kindOfPage(join(place, "index.html")) ?? kind) !== kind);
  if (holder === undefined) return;
  const message = `${holder} holds the ${kind === "dashboard" ? "claim page" : "dashboard"}, and the ${kind} needs a host name of its own. Name a folder outside it.`;
  throw new CommandError("SharedOrigin", message);
}

/** Takes out of `files` what it leaves unwritten. */
export function writeSite(folder: string, files: SiteFiles, { kind, force }: { kind: SiteKind; force?: boolean }) {
  try {
    const secrets = findSecretFile(folder);
    if (secrets !== undefined) {
      const message = `${folder} must not be published, because ${secrets} holds secrets. Name a new folder, as in: linkdrop site public`;
      throw new CommandError("FolderHoldsSecrets", message);
    }
    refuseSharedOrigin(folder, kind);
    const isOurs = (name: string) => kindOfPage(join(folder, name)) !== undefined;
    // The site works without its own, so the owner's is left alone.
    if (existsSync(join(folder, "404.html")) && !isOurs("404.html")) files.delete("404.html");
    const differs = (name: string) => !readFileSync(join(folder, name)).equals(Buffer.from(files.get(name) ?? ""));
    const theirs = [...files.keys()].find((name) => existsSync(join(folder, name)) && differs(name));
    if (theirs !== undefined && !isOurs("index.html") && !force) {
      throw new CommandError(
        "FileExists",
        `${join(folder, theirs)} belongs to another site. Use another folder, or --force.`,
      );
    }
    mkdirSync(folder, { recursive: true });
    for (const [name, content] of files) writeFileSync(join(folder, name), content);
  } catch (error) {
    throw error instanceof CommandError ? error : fileError("write", folder, error);
  }
}
