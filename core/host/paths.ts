import { posix, relative, sep } from "node:path";

/** A path as plans, the manifest and messages give it: from the host's root, with forward slashes. */
export function hostPath(root: string, file: string): string {
  return relative(root, file).split(sep).join("/");
}

/** What the file at `from` writes to import the file at `to`. Both are host paths. */
export function importPath(from: string, to: string, extension: string): string {
  const path = posix.relative(posix.dirname(from), to).replace(/\.[jt]sx?$/, extension);
  return path.startsWith("../") ? path : `./${path}`;
}
