import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import test from "ava";
import { PROJECT, read } from "./pages.js";

const filesIn = (...folders) =>
  folders.flatMap((folder) =>
    readdirSync(join(PROJECT, folder), { recursive: true }).map((name) => join(folder, name)),
  );
const isPage = (path) => path.endsWith(".md");
const manual = filesIn("docs", "neps").filter(isPage);
const pages = ["README.md", "NOTICES.md", "build/README.md", ...manual, ...filesIn("examples", "tests").filter(isPage)];

const proseOf = (page) => read(page).replace(/^```.*?^```/gms, "");

/** As GitHub makes them from headings. */
const anchorsOf = (page) =>
  Array.from(proseOf(page).matchAll(/^#+ (.+)$/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );

/** Where a page's relative links and pictures lead, each as a path in the project and an anchor. */
function targetsOf(page) {
  const links = Array.from(proseOf(page).matchAll(/\]\(([^)]+)\)|<img src="([^"]+)"/g), ([, to, src]) => to ?? src);
  return links
    .filter((link) => !/^https?:/.test(link))
    .map((link) => link.split("#"))
    .map(([path, anchor]) => ({ path: path === "" ? page : join(dirname(page), path), anchor }));
}

const isBroken = ({ path, anchor }) =>
  !existsSync(join(PROJECT, path)) || (anchor !== undefined && !anchorsOf(path).includes(anchor));

test("every relative link and anchor resolves", (t) => {
  const links = pages.flatMap((page) => targetsOf(page).map((target) => ({ page, ...target })));
  t.true(links.length > 100);
  t.deepEqual(links.filter(isBroken), []);
});

test("every page that the source names exists", (t) => {
  const sources = filesIn("src", "tools", "scripts", "bench", "tests").filter((path) => /\.(tsx?|js|c|h)$/.test(path));
  const mentions = sources.flatMap((source) =>
    Array.from(read(source).matchAll(/\b((?:docs|neps)\/[\w-]+\.md)(?:#([\w-]+))?/g), ([, path, anchor]) => ({
      source,
      path,
      anchor,
    })),
  );
  t.true(mentions.length > 10);
  t.deepEqual(mentions.filter(isBroken), []);
});

test("the README links to every page of the manual", (t) => {
  const indexed = targetsOf("README.md").map(({ path }) => path);
  t.deepEqual(
    manual.filter((page) => !indexed.includes(page)),
    [],
  );
});
