import { dirname, join, relative } from "node:path";
import { ancestors } from "../../../host/detect/package-json.js";
import { isFile } from "../../../host/text-file.js";

const FOLDERS = [
  "partials",
  "layouts",
  "",
  "partial",
  "layout",
  "components",
  "includes",
  "shared",
  "common",
];
const ENDINGS = [".hbs", ".handlebars", ".html", ".partial.hbs", ""];

/** Finds the nearest file with the partial's name. Apps register partials in code, but nearly always by file name. */
export function findPartial(name: string, from: string, root: string): string | undefined {
  const inside = (path: string): boolean => !relative(root, path).startsWith("..");
  const names = [name, `_${name}`, name.replace(/(?<=[a-z])[A-Z]/g, "-$&").toLowerCase()];
  return ancestors(dirname(from))
    .filter(inside)
    .flatMap((dir) => FOLDERS.flatMap((folder) => names.map((each) => join(dir, folder, each))))
    .flatMap((base) => ENDINGS.map((ending) => base + ending))
    .filter((file) => inside(file) && isFile(file))
    .sort((a, b) => Number(a === from) - Number(b === from))[0];
}
