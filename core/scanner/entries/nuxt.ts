import type { EntryRule } from "./rule.js";
import { exported, folderPath, route } from "./support.js";

export const nuxt: EntryRule = {
  file(source) {
    const match = /(?:^|\/)server\/(?:routes\/|(?=api\/))(.*?)(?:\.(get|post|put|patch|delete))?\.\w+$/.exec(
      source.fileName,
    );
    if (!match || !/eventHandler/i.test(source.text)) return [];
    return route(
      match[2]?.toUpperCase() ?? "ALL",
      folderPath(match[1] ?? ""),
      source,
      exported(source, "default"),
    );
  },
};
