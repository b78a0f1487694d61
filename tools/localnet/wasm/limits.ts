import type { Limits } from "../protocol/config";
import type { Analysis } from "./analyse";
import { PrepareError } from "./errors";
import type { ParsedModule } from "./parse";

const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);
const largest = (values: number[]): number => values.reduce((most, value) => Math.max(most, value), 0);

export function checkLimits(module: ParsedModule, analyses: Analysis[], codeBytes: number, limits: Limits): void {
  const params = module.functions.slice(module.imports.length).map((type) => type.params.length);
  const blocks = analyses.map((analysis) => analysis.blocks);
  const maxLocals = Math.min(limits.max_locals_per_contract, codeBytes / limits.min_contract_size_per_local);
  const checks: [error: string, found: number, limit: number][] = [
    ["TooManyTypes", module.types.length, limits.max_types_per_contract],
    ["TooManyTables", module.tables.length, limits.max_tables_per_contract],
    [
      "TooManyTableElements",
      largest(module.tables.map((table) => table.initial)),
      limits.max_elements_per_contract_table,
    ],
    ["TooManyFunctions", module.functions.length, limits.max_functions_number_per_contract],
    ["FunctionBodyTooLarge", largest(module.bodies.map((body) => body.length)), limits.max_function_body_size],
    ["TooManyLocals", total(analyses.map((analysis) => analysis.locals)), maxLocals],
    ["TooManyParamsPerFunction", largest(params), limits.max_params_per_function],
    ["TooManyParamsPerContract", total(params), limits.max_params_per_contract],
    [
      "OperandStackTooLarge",
      largest(analyses.map((analysis) => analysis.peakOperandBytes)),
      limits.max_operand_stack_bytes_per_function,
    ],
    ["TooManyBlocksPerFunction", largest(blocks), limits.max_blocks_per_function],
    ["TooManyBlocksPerContract", total(blocks), limits.max_blocks_per_contract],
  ];
  for (const [error, found, limit] of checks) if (found > limit) throw new PrepareError(error);
}
