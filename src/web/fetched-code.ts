import { LinkdropError } from "../client/errors";

/** For an `import()`: names its failure, so that the visitor is told to reload. */
export const fetched = <Module>(loading: Promise<Module>): Promise<Module> =>
  loading.catch((cause: unknown) => {
    throw new LinkdropError("ScriptMissing", "Part of this page did not load.", {}, { cause });
  });
