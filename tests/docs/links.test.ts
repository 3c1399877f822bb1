import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../../core/package-root.js";
import { ACTIONS } from "../../skill/actions.js";
import { read } from "../support/cli.js";
import { PAGES } from "./pages.js";

const anchorsOf = (page) =>
  [...read(packageRoot, page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test("each link leads to a file, and to a heading in it", () => {
  const links = PAGES.flatMap((page) =>
    [
      ...read(packageRoot, page)
        .replace(/```.*?```|`[^`]*`/gs, "")
        .matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g),
    ].map(([, path, anchor]) => ({ page, target: path ? join(dirname(page), path) : page, anchor })),
  );
  expect(links.length).toBeGreaterThan(50);
  const broken = links.filter(
    ({ target, anchor }) =>
      !existsSync(join(packageRoot, target)) || (anchor && !anchorsOf(target).includes(anchor)),
  );
  expect(broken).toEqual([]);
});

test("the README lists every page of the docs, and the skill every reference and action", () => {
  const [readme, skill] = [read(packageRoot, "README.md"), read(packageRoot, "SKILL.md")];
  expect(PAGES.filter((page) => page.startsWith("docs/") && !readme.includes(`(${page})`))).toEqual([]);
  expect(PAGES.filter((page) => page.startsWith("skill/") && !skill.includes(`(${page})`))).toEqual([]);
  expect(
    Object.keys(ACTIONS).filter((name) => !new RegExp(`\`(email-automater )?${name}\\b`).test(skill)),
  ).toEqual([]);
});
