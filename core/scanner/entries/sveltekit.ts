import { entriesOf } from "../values/members.js";
import type { EntryRule } from "./rule.js";
import { exported, folderPath, methodExports, route } from "./support.js";

export const sveltekit: EntryRule = {
  file(source) {
    const [, folder, kind] =
      /(?:^|\/)routes\/(.*?)\+(server|page\.server|layout\.server)\.\w+$/.exec(source.fileName) ?? [];
    if (folder === undefined) return [];
    const path = folderPath(folder);
    if (kind === "server") return methodExports(source, path);
    const actions = entriesOf(exported(source, "actions")).flatMap(([name, values]) =>
      route("POST", name === "default" ? path : `${path}?/${name}`, source, values()),
    );
    return [...actions, ...route("GET", path, source, exported(source, "load"))];
  },
};
