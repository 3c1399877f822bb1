import { basename, dirname, join, posix } from "node:path";
import type { Host } from "../../../host/host.js";
import { hostPath } from "../../../host/paths.js";
import { isTemplateName, TEMPLATE_EXTENSIONS } from "../../../host/templates/list.js";
import { MAX_NAME_LENGTH } from "../../../host/templates/name.js";
import { readTextFile } from "../../../host/text-file.js";
import { pascalCase, unique } from "./names.js";

export const SHARED_FOLDER = "_shared";
const NAMED_BY_FOLDER = /^(html|index|template|body|subject|text)$/;

/** Chooses where each new file goes. A name is free when no file has it, or the file there came from the same source. */
export class Targets {
  private readonly taken = new Set<string>();
  private readonly host: Host;

  constructor(host: Host) {
    this.host = host;
  }

  /** The line that says, in a new file, where it came from. */
  origin(source: string): string {
    return `// Migrated from ${hostPath(this.host.root, source).replace(/[\p{Cc}\u2028\u2029]/gu, " ")}.`;
  }

  template(source: string): { name: string; path: string } {
    const own = basename(source).replace(/(\.mjml|[._-]html?|(?<=[a-z\d])Html)?\.\w+$/, "");
    const folder = basename(dirname(source));
    const base = NAMED_BY_FOLDER.test(own) ? `${folder}${/subject|text/.test(own) ? `-${own}` : ""}` : own;
    const tidy = (name: string): string =>
      name
        .replace(/[^\p{L}\d_-]+/gu, "-")
        .replace(/^[_-]+|-+$/g, "")
        .slice(0, MAX_NAME_LENGTH - 20) || "mail";
    const wanted = isTemplateName(tidy(base)) ? tidy(base) : `${tidy(base)}-email`;
    const name = this.claim("", [wanted, `${wanted}-migrated`], source);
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
    const isTaken = (name: string): boolean => {
      const files = TEMPLATE_EXTENSIONS.map((end) =>
        readTextFile(join(this.host.root, this.host.layout.templates, folder, name + end)),
      );
      return (
        this.taken.has(key(name)) ||
        key(name) === `${SHARED_FOLDER}/markup` ||
        files.some((file) => file && !file.text.includes(this.origin(source)))
      );
    };
    const name = wanted.find((each) => !isTaken(each)) ?? unique(wanted.at(-1) ?? "", isTaken);
    this.taken.add(key(name));
    return name;
  }
}
