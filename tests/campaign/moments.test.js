import test from "ava";
import { parseMoment } from "../../src/campaign/recipes/moments.ts";

test("a day alone means its first or last moment here, and a day that does not exist is refused", (t) => {
  const now = new Date("2027-01-01T00:00Z");
  const parse = (text, option = "expires") => parseMoment(option, text, now);
  t.deepEqual(parse("2027-03-01", "opens"), new Date(2027, 2, 1));
  t.deepEqual(parse("2027-03-01"), new Date(2027, 2, 1, 23, 59, 59, 999));
  t.deepEqual(parse("2027-03-01T18:00+02:00"), new Date("2027-03-01T16:00Z"));
  t.deepEqual(parse("14d"), new Date("2027-01-15T00:00Z"));
  for (const text of ["2027-02-30", "01/03/2027", "2027-03-01 25:00", "2027-13-01"])
    t.throws(() => parse(text), { code: "BadTime" });
});
