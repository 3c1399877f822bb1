import { join } from "node:path";
import type { Host } from "../host/host.js";
import type { FileChange } from "../host/plan/plan.js";
import { readTextFile } from "../host/text-file.js";
import { isFile } from "../scanner/engines/engine.js";
import { engineOf } from "../scanner/engines/index.js";
import { type Draft, draft, helperFinder, type Wanted } from "./draft.js";
import { migratedBefore, SHARED_FOLDER } from "./targets.js";

/**
 * A shared part takes what all its callers pass, those of earlier runs included. It may be replaced only where it is
 * still the very text that those alone give.
 */
export async function draftBesideEarlier(host: Host, wanted: Wanted[]): Promise<Draft> {
  const helper = helperFinder(host.root);
  const current = (path: string): string | undefined => readTextFile(join(host.root, path))?.text;
  const isShared = ({ path }: FileChange): boolean => path.includes(`/${SHARED_FOLDER}/`);
  const alone = await draft(host, helper, wanted);
  if (alone.changes.filter(isShared).every(({ path, content }) => (current(path) ?? content) === content))
    return alone;

  const earlier = [...migratedBefore(host).keys()].flatMap((origin) => {
    const file = join(host.root, origin);
    const engine = isFile(file) && engineOf(file);
    return engine ? [{ file, engine, subject: undefined, layout: wanted[0]?.layout }] : [];
  });
  const { changes: before } = await draft(host, helper, earlier);
  const others = earlier.filter(({ file }) => !wanted.some((each) => each.file === file));
  const together = await draft(host, helper, wanted, others);
  for (const change of together.changes.filter(isShared)) {
    const isUntouched = before.some(({ path, content }) => path === change.path && content === current(path));
    if (isUntouched && !host.manifest?.files[change.path]) change.policy = "merged";
  }
  return together;
}
