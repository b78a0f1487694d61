// Whether today's shapes still serve a program that was written against a release's. types.js describes a shape.

/** Who makes a value: a program gives arguments, and the package gives results. A type alone does not say. */
const [PROGRAM, PACKAGE, EITHER] = [1, -1, 0];

/** A program gets these from the package and passes them back, so they may gain fields that are not optional. */
const MADE_BY_THE_PACKAGE = ["#Client", "#Outcome"];

const bare = (field) => field.replace(/\?$/, "");

function makerOf(field, maker) {
  if (/^\(\d/.test(field)) return -maker;
  return maker === EITHER ? ({ args: PROGRAM, result: PACKAGE }[field] ?? EITHER) : maker;
}

export function lost(released, today) {
  const compared = new Map();
  const alternativesOf = (shape, named) =>
    shape === "boolean"
      ? ["false", "true"]
      : Array.isArray(named[shape] ?? shape)
        ? (named[shape] ?? shape).flatMap((member) => alternativesOf(member, named))
        : [shape];

  function lostFromShape(old, now, maker, isOptional) {
    const [olds, nows] = [alternativesOf(old, released.named), alternativesOf(now, today.named)];
    if (olds.includes("unknown") || (nows.includes("unknown") && maker !== PACKAGE)) return [];
    const newlyEmpty = ["null", "undefined"].filter((empty) => nows.includes(empty) && !olds.includes(empty));
    const emptied = maker === PACKAGE && !isOptional ? newlyEmpty.map((empty) => ` may be ${empty}`) : [];
    // An optional field that could hold nothing, as in `wallet?: never`, has nothing to lose.
    const members = olds.filter((member) => member !== "never" && !(isOptional && member === "undefined"));
    return [...emptied, ...members.flatMap((member) => lostFromMember(member, nows, maker))];
  }

  function lostFromMember(old, nows, maker) {
    const isObject = (shape, named) => typeof (named[shape] ?? shape) === "object";
    if (!isObject(old, released.named)) {
      const isKept = nows.includes(old) || (/^["`]/.test(old) && nows.includes("string"));
      return isKept ? [] : [` lacks ${old}`];
    }
    const losses = nows.filter((now) => isObject(now, today.named)).map((now) => lostFromObject(old, now, maker));
    return losses.sort((a, b) => a.length - b.length)[0] ?? [" lacks an object"];
  }

  function lostFromObject(old, now, maker) {
    if (MADE_BY_THE_PACKAGE.includes(old)) maker = PACKAGE;
    const compare = () => lostFromFields(released.named[old] ?? old, today.named[now] ?? now, maker);
    if (typeof old !== "string" || typeof now !== "string") return compare();
    // A type may hold itself.
    const pair = `${old} ${now} ${maker}`;
    if (!compared.has(pair)) compared.set(pair, []).set(pair, compare());
    return compared.get(pair);
  }

  function lostFromFields(old, now, maker) {
    const find = (fields, field) => Object.keys(fields).find((other) => bare(other) === bare(field));
    const isNeeded = (field) => !field.endsWith("?") && !/^(\(\)|\[)/.test(field) && makerOf(field, maker) === PROGRAM;
    const needed = Object.keys(now).filter((field) => isNeeded(field) && !(field in old));
    const losses = Object.keys(old).flatMap((field) => {
      const [kept, fieldsMaker] = [find(now, field), makerOf(bare(field), maker)];
      if (kept === undefined) return old[field] === "undefined" ? [] : `.${bare(field)} is gone`;
      if (fieldsMaker === PACKAGE && kept !== field && kept.endsWith("?")) return `.${field} may be absent`;
      return lostFromShape(old[field], now[kept], fieldsMaker, field.endsWith("?")).map(
        (loss) => `.${bare(field)}${loss}`,
      );
    });
    return [...losses, ...needed.map((field) => `.${field} must be given`)];
  }

  return Object.entries(released.exported).flatMap(([name, shape]) => {
    if (!(name in today.exported)) return `${name} is gone`;
    const maker = name.endsWith("(type)") ? EITHER : PACKAGE;
    return lostFromShape(shape, today.exported[name], maker).map((loss) => `${name}${loss}`);
  });
}
