// Turns TypeScript types into JSON Schemas.
import type { AbiJsonParameter } from "near-abi";
import ts from "typescript";

export type Schema = AbiJsonParameter["type_schema"];

/**
 * The type checker forgets that a string was called `Decimal`, which is what a reader of the ABI most needs to know. So
 * each such alias is given a type of its own that spells its name.
 */
export function keepStringAliases(source: string): string {
  return source.replace(/\btype (\w+) = string;/g, "type $1 = `$1${string}`;");
}

export class Schemas {
  /** The named types that the schemas refer to. */
  readonly definitions: Record<string, Schema> = {};
  private readonly checker: ts.TypeChecker;
  /** The alias or interface that declares each type. A generic one, such as `Optional`, names no type by itself. */
  private readonly names = new Map<ts.Type, ts.Symbol | undefined>();
  private readonly defined = new Map<string, ts.Type>();

  constructor(program: ts.Program) {
    this.checker = program.getTypeChecker();
    const files = program.getSourceFiles().filter((file) => !file.isDeclarationFile);
    for (const node of files.flatMap((file) => file.statements)) {
      if (!(ts.isTypeAliasDeclaration(node) || ts.isInterfaceDeclaration(node)) || node.typeParameters) continue;
      this.names.set(this.checker.getTypeAtLocation(node), this.checker.getSymbolAtLocation(node.name));
    }
  }

  /** The doc comment on one line, or undefined if there is none. */
  docOf(symbol: ts.Symbol | undefined): string | undefined {
    return ts.displayPartsToString(symbol?.getDocumentationComment(this.checker)).replace(/\s+/g, " ") || undefined;
  }

  /** A value of any of these types. `undefined` is no JSON value, so it is left out. */
  of(...types: ts.Type[]): Schema {
    const members = new Set(types.flatMap(membersOf).filter(({ flags }) => !(flags & ts.TypeFlags.Undefined)));
    const schemas = [...members].map((member) => this.ofMember(member));
    const names = new Set(schemas.flatMap((schema) => (isBare(schema) ? (schema.type ?? []) : [])));
    const values = schemas.flatMap((schema) => schema.enum ?? []);
    if (values.includes(true) && values.includes(false)) names.add("boolean");
    const choices = values.filter((value) => typeof value !== "boolean" || !names.has("boolean"));
    const options: Schema[] = [
      ...schemas.filter((schema) => !isBare(schema) && !schema.enum),
      ...(choices.length > 0 ? [{ enum: choices }] : []),
      ...(names.size > 0 ? [{ type: names.size > 1 ? [...names].sort() : [...names][0] }] : []),
    ];
    const distinct = [...new Map(options.map((option) => [JSON.stringify(option), option])).values()];
    return distinct.length > 1 ? { anyOf: distinct } : (distinct[0] ?? { not: {} });
  }

  /** The field that these symbols declare. Its value may also be of the other types. */
  ofField(symbols: ts.Symbol[], ...otherTypes: ts.Type[]): Schema {
    const schema = this.of(...symbols.map((symbol) => this.checker.getTypeOfSymbol(symbol)), ...otherTypes);
    return { ...schema, description: symbols.map((symbol) => this.docOf(symbol)).find(Boolean) };
  }

  private ofMember(type: ts.Type): Schema {
    const { checker } = this;
    const { flags } = type;
    if (flags & ts.TypeFlags.TemplateLiteral) return this.named(type, () => ({ type: "string" }));
    if (type.isStringLiteral() || type.isNumberLiteral()) return { enum: [type.value] };
    if (flags & ts.TypeFlags.BooleanLiteral) return { enum: [checker.typeToString(type) === "true"] };
    if (flags & ts.TypeFlags.String) return { type: "string" };
    // No contract here takes or gives a fraction.
    if (flags & (ts.TypeFlags.Number | ts.TypeFlags.BigInt)) return { type: "integer" };
    if (flags & ts.TypeFlags.Null) return { type: "null" };
    if (flags & ts.TypeFlags.NonPrimitive) return { type: ["object", "array"] };
    if (flags & ts.TypeFlags.Unknown) return {};
    if (checker.isArrayType(type) || checker.isTupleType(type)) {
      const items = checker.getTypeArguments(type as ts.TypeReference).map((item) => this.of(item));
      if (checker.isArrayType(type)) return { type: "array", items: items[0] };
      return { type: "array", items, minItems: items.length, maxItems: items.length };
    }
    if (!(flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) || type.getCallSignatures().length > 0) {
      throw new Error(`The ABI cannot describe the type ${checker.typeToString(type)}`);
    }
    return this.named(type, () => this.ofObject(type));
  }

  private ofObject(type: ts.Type): Schema {
    const fields = type.getProperties();
    const required = fields.filter(isRequired).map(({ name }) => name);
    const [others] = this.checker.getIndexInfosOfType(type);
    return {
      type: "object",
      required: required.length > 0 ? required : undefined,
      properties: fields[0] && Object.fromEntries(fields.map((field) => [field.name, this.ofField([field])])),
      additionalProperties: others && this.of(others.type),
    };
  }

  /** A type that has a name is described once, among the definitions, and referred to from elsewhere. */
  private named(type: ts.Type, describe: () => Schema): Schema {
    const symbol = this.names.get(type);
    if (!symbol) return describe();
    const { name } = symbol;
    if (!this.defined.has(name)) {
      this.defined.set(name, type);
      this.definitions[name] = { ...describe(), description: this.docOf(symbol) };
    }
    if (this.defined.get(name) !== type) throw new Error(`The ABI has two different types named ${name}`);
    return { $ref: `#/definitions/${name}` };
  }
}

export const membersOf = (type: ts.Type): ts.Type[] => (type.isUnion() ? type.types : [type]);

export const isRequired = (field: ts.Symbol): boolean => !(field.flags & ts.SymbolFlags.Optional);

const isBare = (schema: Schema): boolean => Object.keys(schema).join() === "type";
