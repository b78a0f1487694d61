import { bundle } from "./bundle";
import type { Target } from "./index";
import { stockEngine } from "./stock";
import { plainContract } from "./stock/contract";
import type { Toolchain } from "./toolchain";
import { checkNearLimits } from "./wasm/limits";
import { encodeModule } from "./wasm/module";

export async function compile(
  target: Target,
  toolchain: Toolchain,
): Promise<{ wasm: Uint8Array; inputs: Map<string, string> }> {
  const program = await bundle(target.entry);
  const module = await plainContract(await stockEngine(toolchain), program, target.engine !== "plain");
  const wasm = encodeModule(module, { withNames: target.withNames });
  checkNearLimits(wasm);
  return { wasm, inputs: program.inputs };
}
