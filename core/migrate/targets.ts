import { readFileSync } from "node:fs";
import { basename, dirname, join, posix } from "node:path";
import type { Host } from "../host/host.js";
import { hostPath } from "../host/paths.js";
import { readTextFile } from "../host/text-file.js";
import { unique } from "../host/words.js";
import { originOf } from "../scanner/source/generated.js";
import { isTemplateName, listTemplates, TEMPLATE_EXTENSIONS } from "../templates/list.js";
import { MAX_NAME_LENGTH } from "../templates/name.js";
import { pascalCase } from "./names.js";

export const SHARED_FOLDER = "_shared";
const NAMED_BY_FOLDER = /^(html|index|template|body|content|subject|text)$/;
const LOCALE = /^[a-z]{2}([-_][A-Za-z]{2})?$/;

/** Maps each template that an earlier run migrated to its component's name. */
export function migratedBefore({ root, layout }: Host): Map<string, string> {
  return new Map(
    listTemplates(join(root, layout.templates)).flatMap(({ name, file }): [string, string][] => {
      const origin = name.includes("/") ? undefined : originOf(readFileSync(file, "utf8"));
      return origin ? [[origin, name]] : [];
    }),
  );
}

/** Chooses each new file's path. A name is free if no file has it, or if that file came from the same source. */
export class Targets {
  private readonly taken = new Set<string>();
  private readonly host: Host;
  private readonly earlier: Map<string, string>;

  constructor(host: Host) {
    this.host = host;
    this.earlier = migratedBefore(host);
    for (const name of this.earlier.values()) this.taken.add(`/${name}`.toLowerCase());
  }

  /** The line that says, in a new file, where it came from. */
  origin(source: string): string {
    return `// Migrated from ${hostPath(this.host.root, source).replace(/[\p{Cc}\u2028\u2029]/gu, " ")}.`;
  }

  template(source: string): { name: string; path: string } {
    const own = basename(source).replace(/(\.mjml|[._-]html?|(?<=[a-z\d])Html)?\.\w+$/, "");
    const folder = basename(dirname(source));
    const above = basename(dirname(dirname(source)));
    const [stem, home] = NAMED_BY_FOLDER.test(own)
      ? [`${folder}${/subject|text/.test(own) ? `-${own}` : ""}`, above]
      : [own, folder];
    const base = LOCALE.test(home) ? `${stem}-${home}` : stem;
    const tidy = (name: string): string =>
      name
        .replace(/[^\p{L}\d_-]+/gu, "-")
        .replace(/^[_-]+|-+$/g, "")
        .slice(0, MAX_NAME_LENGTH - 20) || "mail";
    const wanted = isTemplateName(tidy(base)) ? tidy(base) : `${tidy(base)}-email`;
    const hasNamesake = this.taken.has(`/${wanted}`.toLowerCase());
    const byFolder = hasNamesake ? [tidy(`${home}-${wanted}`)] : [];
    const name =
      this.earlier.get(hostPath(this.host.root, source)) ??
      this.claim("", [wanted, ...byFolder, `${wanted}-migrated`], source);
    return { name, path: posix.join(this.host.layout.templates, `${name}.tsx`) };
  }

  shared(wanted: string, extension: string, source: string): { name: string; path: string } {
    const name = this.claim(
      SHARED_FOLDER,
      extension === ".tsx" ? [wanted, pascalCase(basename(dirname(source))) + wanted] : [wanted],
      source,
    );
    return { name, path: posix.join(this.host.layout.templates, SHARED_FOLDER, name + extension) };
  }

  private claim(folder: string, wanted: string[], source: string): string {
    const key = (name: string): string => `${folder}/${name}`.toLowerCase();
    const texts = (name: string): string[] =>
      TEMPLATE_EXTENSIONS.flatMap(
        (end) =>
          readTextFile(join(this.host.root, this.host.layout.templates, folder, name + end))?.text ?? [],
      );
    const isTaken = (name: string): boolean =>
      this.taken.has(key(name)) ||
      key(name) === `${SHARED_FOLDER}/markup` ||
      texts(name).some((text) => !text.includes(this.origin(source)));
    const name = wanted.find((each) => !isTaken(each)) ?? unique(wanted.at(-1) ?? "", isTaken);
    this.taken.add(key(name));
    return name;
  }
}
