import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Compiler } from "../../../tools/compiler/index.ts";

export const root = join(import.meta.dirname, "../../..");

/** A project in a temporary folder, with this one's packages and compiled engines. */
export function scratchProject(test) {
  const scratch = mkdtempSync(join(tmpdir(), "compiler-"));
  test.after.always(() => rmSync(scratch, { recursive: true }));
  mkdirSync(join(scratch, "cache"));
  symlinkSync(join(root, "node_modules"), join(scratch, "node_modules"), "junction");
  symlinkSync(join(root, ".cache/compiler/engines"), join(scratch, "cache/engines"), "junction");

  function targetOf(name, source) {
    writeFileSync(join(scratch, `${name}.ts`), source);
    return { entry: join(scratch, `${name}.ts`), output: join(scratch, `${name}.wasm`) };
  }
  return { scratch, compiler: new Compiler(join(scratch, "cache")), targetOf };
}
