// The declared types of the package's entries, and of the contracts' arguments, results, events and error codes.
//
// A shape is the name of a plain type, a list of alternatives, or an object of fields. In an object, "[]" is a list's
// item, "(0)" a parameter and "()" a result, and a "?" marks what is optional. "#Name" stands for a shape in `named`.
// Those names are only labels: shapes are compared by what they hold.
import { join } from "node:path";
import ts from "typescript";
import { contractFiles, manifestOf } from "./checkout.js";

export { lost } from "./compare-types.js";

/** The linkdrop contract's are exported by the package, as `Wire`. */
const WIRE_TYPE = /(Methods|Events|ErrorCode)$|^(WireRules|RulesView|WireTransaction|TrialKeyInfo)$/;

export function take(checkout) {
  const entries = Object.entries(manifestOf(checkout).exports).filter(([, { types }]) => types);
  const files = Object.fromEntries(entries.map(([path, { types }]) => [path, join(checkout, types)]));
  const wires = Object.fromEntries(
    ["poap", "trial"].map((name) => [name, contractFiles(checkout, name, "wire(/index)?")[0]]),
  );
  const options = { strict: true, module: "esnext", moduleResolution: "bundler", lib: ["es2023", "dom"], types: [] };
  const program = ts.createProgram(
    Object.values({ ...files, ...wires }),
    ts.convertCompilerOptionsFromJson(options).options,
  );
  const shapes = new Shapes(program.getTypeChecker());
  const exported = {};
  for (const [name, file] of Object.entries({ ...files, ...wires })) {
    const module = shapes.checker.getSymbolAtLocation(program.getSourceFile(file));
    Object.assign(exported, shapes.ofModule(name, module, name in wires ? WIRE_TYPE : /./));
  }
  return { exported, named: shapes.named };
}

const { ObjectFlags, SymbolFlags, TypeFlags } = ts;
const isForeign = ({ declarations = [] }) =>
  declarations.length > 0 && declarations.every((node) => node.getSourceFile().fileName.includes("/node_modules/"));
/** `Client.shared` is the client's own memory, which a program only passes on. */
const isPrivate = ({ name, parent, valueDeclaration: node }) =>
  /^(#|__@)/.test(name) ||
  `${parent?.name}.${name}` === "Client.shared" ||
  (node && ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier);

class Shapes {
  named = {};
  #labels = new Map();

  constructor(checker) {
    this.checker = checker;
  }

  ofModule(path, module, wanted) {
    const { checker } = this;
    const found = {};
    for (const exported of checker.getExportsOfModule(module).filter(({ name }) => wanted.test(name))) {
      const symbol = exported.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      const name = `${path} › ${exported.name}`;
      if (symbol.flags & SymbolFlags.Module) Object.assign(found, this.ofModule(name, symbol, wanted));
      else if (symbol.flags & SymbolFlags.Value) found[name] = this.of(checker.getTypeOfSymbol(symbol));
      if (symbol.flags & SymbolFlags.Type) found[`${name} (type)`] = this.of(checker.getDeclaredTypeOfSymbol(symbol));
    }
    return found;
  }

  of(type) {
    if (type.flags & (TypeFlags.Any | TypeFlags.Unknown)) return "unknown";
    if (type.flags & TypeFlags.NumberLike) return "number";
    if (type.flags & TypeFlags.BigIntLike) return "bigint";
    if (type.flags & TypeFlags.TypeParameter && type.getConstraint()) return this.of(type.getConstraint());
    if (type.flags & TypeFlags.InstantiableNonPrimitive) return "unknown";
    const plain = type.isIntersection() && type.types.find(({ flags }) => flags & TypeFlags.Primitive);
    if (plain) return this.of(plain);
    if (!(type.flags & TypeFlags.StructuredType) || type.flags & TypeFlags.Boolean)
      return this.checker.typeToString(type);

    const describe = () => (type.isUnion() ? type.types.map((member) => this.of(member)) : this.#fieldsOf(type));
    const symbol = type.aliasSymbol ?? type.symbol;
    if (!symbol || symbol.name.startsWith("__") || isForeign(symbol) || type.aliasTypeArguments) return describe();
    if (!this.#labels.has(type)) {
      let label = `#${symbol.name}`;
      while (label in this.named) label += "'";
      this.#labels.set(type, label);
      this.named[label] = null;
      this.named[label] = describe();
    }
    return this.#labels.get(type);
  }

  #fieldsOf(type) {
    const { checker } = this;
    const inner = type.objectFlags & ObjectFlags.Reference ? checker.getTypeArguments(type) : [];
    const byPlace = (label) => Object.fromEntries(inner.map((item, place) => [`${label}<${place}>`, this.of(item)]));
    if (checker.isArrayType(type)) return { "[]": this.of(inner[0]) };
    if (checker.isTupleType(type)) return byPlace("");
    if (type.symbol && !type.symbol.name.startsWith("__") && isForeign(type.symbol)) {
      return type.typeParameters || inner.length === 0 ? type.symbol.name : byPlace(type.symbol.name);
    }

    const fields = {};
    const add = (name, symbol, isOptional) => {
      const shape = this.of(checker.getTypeOfSymbol(symbol));
      fields[isOptional ? `${name}?` : name] = shape;
    };
    for (const property of type.getProperties().filter((symbol) => !isPrivate(symbol) && !isForeign(symbol))) {
      add(property.name, property, property.flags & SymbolFlags.Optional);
    }
    for (const { type: item } of checker.getIndexInfosOfType(type)) fields["[key]"] = this.of(item);
    for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()].slice(0, 1)) {
      signature.parameters.forEach((parameter, place) => {
        const node = parameter.valueDeclaration;
        add(`(${place})`, parameter, node?.questionToken ?? node?.dotDotDotToken);
      });
      fields["()"] = this.of(signature.getReturnType());
    }
    return fields;
  }
}
