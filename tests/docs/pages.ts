import { readdirSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../core/package-root.js";
import { read } from "../support/cli.js";

const pagesIn = (folder) =>
  readdirSync(join(packageRoot, folder))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `${folder}/${name}`);

export const PAGES = [
  "README.md",
  "SKILL.md",
  "CONTRIBUTING.md",
  ...pagesIn("skill/references"),
  ...pagesIn("docs"),
];

const BLOCK = /^ *```(\w*)\n(.*?)^ *```/gms;
const COMMAND = /^(\w+=\S+ )*email-automater (?!…)/;

/** The CLI's command lines that a page shows, in shell blocks and then in its prose. */
export function commandsOf(page) {
  const text = read(packageRoot, page);
  const blocks = [...text.matchAll(BLOCK)].filter(([, language]) => language === "sh");
  const lines = blocks.flatMap(([, , code]) => code.replaceAll("\\\n", " ").split("\n"));
  const spans = [...text.replace(BLOCK, "").matchAll(/`([^`]+)`/g)].map(([, code]) =>
    code.replace(/\s+/g, " "),
  );
  const commands = [...lines, ...spans].map((line) => line.replace(/\s+#.*/, "").trim());
  return [...new Set(commands.filter((line) => COMMAND.test(line)))];
}
