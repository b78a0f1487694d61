// Generates a contract's ABI from its wire types. docs/compiler.md has the rules.
import type { AbiFunction, AbiRoot } from "near-abi";
import { AbiFunctionKind, AbiFunctionModifier, AbiSerializationType, SCHEMA_VERSION } from "near-abi";
import ts from "typescript";
import type { AbiTarget } from "../targets";
import { readText } from "../toolchain";
import { isRequired, keepStringAliases, membersOf, Schemas } from "./schemas";

const KINDS = { ViewMethods: AbiFunctionKind.View, ChangeMethods: AbiFunctionKind.Call };

/** What gives a method each modifier: a tag in its doc comment, or an option of its `@call` decorator. */
const MODIFIERS: [AbiFunctionModifier, marks: string[]][] = [
  [AbiFunctionModifier.Init, ["init"]],
  [AbiFunctionModifier.Payable, ["payable", "payableFunction"]],
  [AbiFunctionModifier.Private, ["private", "privateFunction", "signedByLink", "callback"]],
];

const AS_JSON = { serialization_type: AbiSerializationType.Json } as const;

/** Also gives every file that was read, with the text that it had. */
export function generateAbi({ name, entry, wire }: AbiTarget): { abi: AbiRoot; inputs: Map<string, string> } {
  const inputs = new Map([[entry, readText(entry)]]);
  const program = loadTypes(wire, inputs);
  const checker = program.getTypeChecker();
  const schemas = new Schemas(program);
  const options = callOptions(entry, inputs.get(entry) ?? "");

  function describe(method: ts.Symbol, kind: AbiFunctionKind): AbiFunction {
    const partOf = (part: string): ts.Type => {
      const symbol = checker.getTypeOfSymbol(method).getProperty(part);
      const type = symbol && checker.getTypeOfSymbol(symbol);
      // A name that does not resolve comes out as `any`.
      if (type && !(type.flags & ts.TypeFlags.Any)) return type;
      throw new Error(`The ABI cannot describe the ${part} of ${method.name}`);
    };
    const shapes = membersOf(partOf("args")).map((shape) => shape.getProperties());
    const result = partOf("result");
    const args = [...new Set(shapes.flat().map((field) => field.name))].map((argument) => {
      const fields = shapes.flat().filter((field) => field.name === argument);
      // An ABI has one flat list of arguments, in which one that may be left out is one that may be null.
      const orNull = fields.filter(isRequired).length < shapes.length ? [checker.getNullType()] : [];
      return { name: argument, type_schema: schemas.ofField(fields, ...orNull) };
    });
    const tags = method.getJsDocTags().map((tag) => tag.name);
    return {
      name: method.name,
      doc: [schemas.docOf(method), whichAreNeeded(shapes)].filter(Boolean).join(" ") || undefined,
      kind,
      modifiers: modifiersOf([...tags, ...(options.get(method.name) ?? [])]),
      params: args.length > 0 ? { ...AS_JSON, args } : undefined,
      result: result.flags & ts.TypeFlags.Undefined ? undefined : { ...AS_JSON, type_schema: schemas.of(result) },
    };
  }

  const module = checker.getSymbolAtLocation(program.getSourceFile(wire) as ts.SourceFile);
  const exported = module ? checker.getExportsOfModule(module) : [];
  const functions = Object.entries(KINDS).flatMap(([suffix, kind]) => {
    const list = exported.find((symbol) => symbol.name.endsWith(suffix));
    if (!list) throw new Error(`${wire} exports no interface whose name ends in ${suffix}`);
    const methods = checker.getDeclaredTypeOfSymbol(list).getProperties();
    return methods.map((method) => describe(method, kind));
  });
  // Only the contract calls its callbacks, and what it sends them need not be JSON, so they are listed bare.
  for (const [method, marks] of options) {
    if (!marks.includes("callback")) continue;
    functions.push({ name: method, kind: AbiFunctionKind.Call, modifiers: modifiersOf(marks) });
  }
  const root_schema = { $schema: "http://json-schema.org/draft-07/schema#", definitions: schemas.definitions };
  return { abi: { schema_version: SCHEMA_VERSION, metadata: { name }, body: { functions, root_schema } }, inputs };
}

function loadTypes(wire: string, inputs: Map<string, string>): ts.Program {
  const options: ts.CompilerOptions = {
    strict: true,
    types: [],
    lib: ["lib.es2020.d.ts"],
    target: ts.ScriptTarget.ES2020,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => {
    const text = readText(path);
    if (!path.endsWith(".ts") || path.endsWith(".d.ts")) return text;
    inputs.set(path, text);
    return keepStringAliases(text);
  };
  const program = ts.createProgram([wire], options, host);
  const errors = program.getSyntacticDiagnostics();
  if (errors.length > 0) throw new Error(ts.formatDiagnostics(errors, host));
  return program;
}

/** For each decorated method of the entry file's class, the options that its decorator turns on. */
function callOptions(entry: string, source: string): Map<string, string[]> {
  const classes = ts
    .createSourceFile(entry, source, ts.ScriptTarget.ES2020, true)
    .statements.filter(ts.isClassDeclaration);
  const methods = classes.flatMap(({ members }) => members.filter(ts.isMethodDeclaration));
  return new Map(
    methods.map((method) => {
      const decorator = ts.getDecorators(method)?.[0]?.getText() ?? "";
      return [method.name.getText(), decorator.match(/\w+(?=: true)/g) ?? []];
    }),
  );
}

function modifiersOf(marks: string[]): AbiFunctionModifier[] | undefined {
  const given = MODIFIERS.filter(([, signs]) => signs.some((sign) => marks.includes(sign)));
  return given.length > 0 ? given.map(([modifier]) => modifier) : undefined;
}

/** Says in words what the flat list cannot: the arguments that each of a method's shapes needs. */
function whichAreNeeded(shapes: ts.Symbol[][]): string | undefined {
  const needed = new Set(
    shapes.map(
      (fields) =>
        `{ ${fields
          .filter(isRequired)
          .map(({ name }) => name)
          .join(", ")} }`,
    ),
  );
  return needed.size > 1 ? `Needs ${[...needed].join(" or ")}.` : undefined;
}
