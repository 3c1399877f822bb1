import { join } from "node:path";
import { placeOf } from "../generate/scaffold-paths.js";
import type { Host } from "../host.js";
import { readTextFile } from "../text-file.js";
import { writtenPath } from "./language.js";

/** A security fault in code that an earlier release generated. */
export interface Advisory {
  file: string;
  message: string;
  hint: string;
}

/** Goes by the file's text and not by the manifest, so that a copy which an upgrade had to leave is still reported. */
export function advisoriesFor(host: Host): Advisory[] {
  const file = writtenPath(host, placeOf(host, "app/mounts/sveltekit-hooks.ts"));
  const text = readTextFile(join(host.root, file))?.text ?? "";
  if (!/\broute\??\.id\b/.test(text) || text.includes("isRemoteRequest")) return [];
  return [
    {
      file,
      message: `Security: the hook that an earlier release wrote in ${file} lets any client call the app's remote functions without passing the app's own \`handle\`, and so without a login check that is made there.`,
      hint: "`email-automater upgrade` fixes it. If it leaves that file because you edited it, skip `handle` only when `event.isRemoteRequest` is false. Then deploy.",
    },
  ];
}

export function advisoryWarnings(host: Host): string[] {
  return advisoriesFor(host).map(({ message, hint }) => `${message} ${hint}`);
}
