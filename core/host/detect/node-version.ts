import { readPath } from "../../../scaffolds/runtime/mail/data.js";
import type { Host } from "../host.js";
import { readLeniently } from "./read-leniently.js";

/** The AWS SDK's releases after the first week of January 2027 need this one. */
export const AWS_SDK_NODE = 22;

/** The oldest major version of Node that the app says it runs on, and the file that says so. */
export function declaredNode({ root, packageJson }: Host): { major: number; file: string } | undefined {
  const sources = [
    { file: ".nvmrc", text: readLeniently(root, ".nvmrc") },
    { file: ".node-version", text: readLeniently(root, ".node-version") },
    { file: "package.json", text: readPath(packageJson, "engines.node") },
  ];
  return sources.flatMap(({ file, text }) => {
    const major = /^[\s>=^~v]*(\d+)/.exec(String(text))?.[1];
    return major ? [{ major: Number(major), file }] : [];
  })[0];
}
