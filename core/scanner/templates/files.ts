import { posix } from "node:path";
import { engineOf } from "../engines/index.js";
import type { Codebase } from "../source/codebase.js";
import { nearest } from "../source/folders.js";
import { escapeRegExp, stemOf } from "../source/syntax.js";
import { HOLE } from "../values/value.js";

/** These are listed with their variables, but can't be migrated. */
const OTHER_ENGINES: Record<string, string> = {
  ".njk": "nunjucks",
  ".liquid": "liquid",
  ".edge": "edge",
  ".eta": "eta",
};

const MAIL_WORD = /(^|[^a-z])(e?mails?|mailers?|mailings?|newsletters?)([^a-z]|$)/;
const MAIL_MARKUP = /<mjml|\[if (gte |lte? )?mso|mso-[a-z-]+:|x-apple-|ExternalClass/i;
const PAGE_MARKUP =
  /<(script|form|input|app-|router-|ng-)|^\s*(script|form|input)[(.]|\*ng[A-Z]|\bhx-[a-z]+=/m;
const RENDERS_PAGE = /\b(res|response|ctx|reply)\b[\w.()]*\.(render|view)\(|@Render\(/;
const PART_FOLDER = /(^|\/)_?(partials?|layouts?|includes?|components?|mixins?|common|shared)\/[^/]*$/i;
const PART_NAME = /^_|layout|^(base|header|footer|head|styles?|subject|text)$/i;
const REFERENCE =
  /\{\{~?#?>\s*["']?([\w./-]+)|\{\{!<\s*([\w./-]+)|^\s*(?:include|extends)\s+([\w./-]+)|\b(?:include|extends|layout)[ (]\s*["']([\w./-]+)|<mj-include[^>]*path=["']([\w./-]+)/gm;

export function hasMailWord(text: string): boolean {
  return MAIL_WORD.test(text.replace(/([a-z])([A-Z])/g, "$1-$2").toLowerCase());
}

export function engineNameOf(file: string): string | undefined {
  return engineOf(file)?.name ?? OTHER_ENGINES[posix.extname(file)];
}

/** Both `welcome/html.pug` and `welcome.html.hbs` are named `welcome`. */
export function templateNameOf(file: string): string {
  const stem = stemOf(file).replace(/\.(html|mjml)$/, "");
  return /^(html|index)$/.test(stem) && file.includes("/") ? posix.basename(posix.dirname(file)) : stem;
}

export interface TemplateFiles {
  /** The files that a path or a name may refer to. `isName` is true when the text is known to name a template. */
  match(text: string, from: string, isName: boolean): string[];
  isMail(file: string): boolean;
  /** Splits the mail files into templates and partials (layouts included), given the files that are sent. */
  sort(sent: Set<string>): { templates: string[]; partials: string[] };
}

/** Code often turns `resetPassword` into `reset-password` on the way to the file. */
function plain(name: string): string {
  return name.replace(/[-_]/g, "").toLowerCase();
}

function segmentPattern(segment: string): RegExp {
  return new RegExp(
    `^${segment
      .split(new RegExp(`${HOLE}+`))
      .slice(0, 4)
      .map(escapeRegExp)
      .join(".*")}$`,
  );
}

/** Counts the trailing folders of `file` that match `folders`. An unknown folder matches, but isn't counted. */
function fit(file: string, folders: string[]): number {
  const actual = file.split("/").slice(0, -1).reverse();
  const parting = folders.findIndex((folder, index) => !segmentPattern(folder).test(actual[index] ?? ""));
  return (parting < 0 ? folders : folders.slice(0, parting)).filter((folder) => folder !== HOLE).length;
}

export function findTemplateFiles(codebase: Codebase): TemplateFiles {
  const all = [...codebase.files].filter(engineNameOf);
  const textOf = (file: string): string => codebase.read(file) ?? "";
  const isMail = (file: string): boolean => {
    if (codebase.included.has(file) || file.endsWith(".mjml")) return true;
    if (/\.component\.html$|(^|\/)(docs?|coverage)\//.test(file) || PAGE_MARKUP.test(textOf(file)))
      return false;
    const isNamedSo = /mail[-_.]?template/i.test(stemOf(file));
    return hasMailWord(posix.dirname(file)) || isNamedSo || MAIL_MARKUP.test(textOf(file));
  };

  const match: TemplateFiles["match"] = (text, from, isName) => {
    if (text.length > 300 || /:\/\/|\n/.test(text)) return [];
    const hasExtension = engineNameOf(`x${posix.basename(text)}`) !== undefined;
    if (!hasExtension && !isName) return [];
    const exact = posix.normalize(text).slice(1);
    if (hasExtension && text.startsWith("/") && codebase.files.has(exact) && (isName || isMail(exact)))
      return [exact];
    const segments = text
      .replaceAll("\\", "/")
      .split("/")
      .filter((part) => part !== "" && part !== ".");
    const [last = "", ...folders] = segments.slice(segments.lastIndexOf("..") + 1).reverse();
    const pattern = segmentPattern(last);
    const isWild = last.includes(HOLE);
    if (!hasExtension && isWild && last.replaceAll(HOLE, "").length < 3 && folders.length === 0) return [];
    const named = all.filter((file) =>
      (hasExtension
        ? [posix.basename(file)]
        : [stemOf(file), templateNameOf(file), posix.basename(file).split(".")[0] ?? ""]
      ).some((name) => pattern.test(name) || (!hasExtension && plain(name) === plain(last))),
    );
    const best = named.reduce((most, file) => Math.max(most, fit(file, folders)), 0);
    const fitting = named.filter((file) => fit(file, folders) === best);
    const mail = fitting.filter(isMail);
    const isSure = !isWild && (isName || !last.endsWith(".html"));
    const chosen =
      mail.length > 0
        ? mail
        : isSure
          ? fitting
          : fitting.filter((file) => best > 0 && !PAGE_MARKUP.test(textOf(file)));
    return nearest(isWild ? chosen.filter((file) => !isPart(file)) : chosen, from, (file) => file);
  };

  const isPart = (file: string): boolean =>
    PART_FOLDER.test(file) ||
    PART_NAME.test(stemOf(file)) ||
    /\{\{\{\s*body\s*\}\}\}|<%-\s*body\s*%>|@partial-block/.test(textOf(file));

  const partsOf = (file: string): string[] =>
    [...textOf(file).matchAll(REFERENCE)]
      .flatMap((found) => match(found.slice(1).find(Boolean) ?? "", file, true))
      .filter((part) => part !== file);

  const sort: TemplateFiles["sort"] = (sent) => {
    let rendersPages: boolean | undefined;
    const hasPages = (): boolean => {
      rendersPages ??= [...codebase.sources.values()].some((text) => RENDERS_PAGE.test(text));
      return rendersPages;
    };
    const isAmongTemplates = (file: string): boolean => /templates?\/[^/]*$/i.test(file) && isMail(file);
    const homes = new Set(
      [...sent, ...all.filter(isAmongTemplates)].map((file) => posix.dirname(file) + posix.extname(file)),
    );
    const isSibling = (file: string): boolean =>
      homes.has(posix.dirname(file) + posix.extname(file)) && !PAGE_MARKUP.test(textOf(file)) && !hasPages();
    const mail = new Set(all.filter((file) => sent.has(file) || isSibling(file) || isMail(file)));
    const used = new Set<string>();
    for (const file of mail) {
      for (const part of partsOf(file)) {
        used.add(part);
        mail.add(part);
      }
    }
    const isWhole = (file: string): boolean =>
      sent.has(file) ? !/layout/i.test(file) || !isPart(file) : !used.has(file) && !isPart(file);
    return { templates: [...mail].filter(isWhole), partials: [...mail].filter((file) => !isWhole(file)) };
  };

  return { match, isMail, sort };
}
