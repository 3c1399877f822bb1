import { ts } from "ts-morph";
import { readPath } from "../../../scaffolds/runtime/mail/data.js";
import { type Codebase, fileOf } from "../source/codebase.js";
import { stringsIn } from "../source/files.js";
import { nearest } from "../source/folders.js";
import { GENERATED } from "../source/generated.js";
import { cached, calleeName, descendants, isCall } from "../source/syntax.js";
import { providerOf } from "../trace/sinks.js";
import type { Send } from "../trace/walk.js";
import { argument, argumentsOf, argumentValues, callables } from "../values/calls.js";
import { field } from "../values/members.js";
import { namespaceOf } from "../values/modules.js";
import { ofKind, type Site, texts, type Value } from "../values/value.js";
import { type Content, readContent, type Source } from "./content.js";
import type { TemplateFiles } from "./files.js";

export interface ContentFinder {
  contentOf(send: Send): Content;
  /** The templates that one call on the path to a send chooses with its own arguments. */
  chosenAt(site: Site, send: Send): Source[];
  /** The templates that these values name or hold. */
  namedIn(values: Value[], send: Send): Source[];
}

/** The components with these names in a generated host's templates folder. */
export function generatedTemplates(codebase: Codebase, from: string, names: string[]): Source[] {
  const [host] = nearest(codebase.generated, from, ({ dir }) => `${dir}/`);
  return names.flatMap((name) => {
    const file = host && codebase.resolve(`./${host.templates}/${name}`, "");
    const source = file && codebase.parse(file);
    return source ? callables(namespaceOf(source).get("default")).map(({ node }) => node) : [];
  });
}

export function templatesOfSteps(automation: object): string[] {
  const steps = readPath(automation, "steps");
  return Array.isArray(steps) ? steps.flatMap((step) => stringsIn(readPath(step, "template"))) : [];
}

function generatedNames(codebase: Codebase, { site, callee }: Send): string[] {
  const keys = texts(argument(site, 0));
  const path = callee?.name === "trigger" ? "trigger.event" : "id";
  const started = codebase.generated
    .flatMap(({ automations }) => automations)
    .filter((item) => keys.includes(String(readPath(item, path))));
  return [...texts(field(argument(site, 0), "template")), ...started.flatMap(templatesOfSteps)];
}

export function createContentFinder(codebase: Codebase, files: TemplateFiles): ContentFinder {
  const read = (values: Value[], { functions, site }: Send, isName = false): Content =>
    readContent(values, { files, sending: functions, from: fileOf(site.node) }, isName);

  const namedAt = (site: Site, send: Send): Source[] =>
    [...read(argumentValues(site), send, true).templates].filter(
      (source) => typeof source !== "string" || files.isMail(source),
    );

  /** Finds a render whose result reaches the send in a way that isn't traced, as in `async.waterfall`. */
  const renderedNearby = (send: Send): Source[] | undefined => {
    const calls = send.functions.flatMap((node) => (ts.isSourceFile(node) ? [] : descendants(node, isCall)));
    const rendered = calls
      .filter((node) => /^render/.test(calleeName(node)) && node.arguments?.some(ts.isFunctionLike))
      .flatMap((node) => [...read(argument({ node, env: undefined }, 0), send, true).templates]);
    return rendered.length > 0 ? rendered : undefined;
  };

  const contentOf = cached((send: Send): Content => {
    if (send.provider === GENERATED) {
      const templates = new Set(
        generatedTemplates(codebase, fileOf(send.site.node), generatedNames(codebase, send)),
      );
      return { ...read([], send), templates };
    }
    if (send.callee && providerOf(send.callee)?.hostsTemplates) return { ...read([], send), hosted: [""] };
    const content = read(argumentValues(send.site), send);
    if (content.templates.size > 0 || content.hasInlineHtml) return content;
    // The link from a name to its file can be lost, for example when a folder is compiled into a cache at start-up.
    const named =
      send.calls
        .toReversed()
        .map((site) => namedAt(site, send))
        .find((some) => some.length > 0) ?? renderedNearby(send);
    return named ? { ...content, templates: new Set(named), guesses: new Set(), hosted: [] } : content;
  });

  const chosenByCall = new Map<unknown, Source[]>();
  const chosenAlone = ({ node }: Site, send: Send): Source[] => {
    const site: Site = { node, env: undefined };
    if (send.provider === GENERATED)
      return generatedTemplates(codebase, fileOf(node), generatedNames(codebase, { ...send, site }));
    return [
      ...new Set([
        ...read(argumentValues(site), send).templates,
        ...read(argumentValues(site), send, true).templates,
      ]),
    ];
  };

  return {
    contentOf,
    namedIn: (values, send) => [...read(values, send, true).templates],
    chosenAt(site, send) {
      const { templates } = contentOf(send);
      const chosen = chosenByCall.get(site.node) ?? chosenAlone(site, send);
      chosenByCall.set(site.node, chosen);
      // Too many matches mean that this call only looks up a name which an outer call chose.
      return chosen.length > 2 * templates.size && site !== send.calls[0]
        ? []
        : chosen.filter((source) => templates.has(source));
    },
  };
}

const TEXT = /^text_?(body|content|part)?$/i;
const MARKUP = /html|^react$|template/i;
const WRAPPER = /^(message|body|content|simple)$/i;

function filledKeys(values: Value[], depth: number): string[] {
  return ofKind("object", values).flatMap(({ keys, get }) =>
    keys().flatMap((key) => {
      if (WRAPPER.test(key) && depth < 3) return filledKeys(get(key), depth + 1);
      if (!TEXT.test(key) && !MARKUP.test(key)) return [];
      return get(key).some((value) => value.kind !== "text" || value.text.trim() !== "") ? [key] : [];
    }),
  );
}

/** Whether the provider gets a text part, and either no HTML or empty HTML. */
export function isPlainText(site: Site): boolean {
  const keys = argumentsOf(site).flatMap((item) => filledKeys(item(), 0));
  return keys.length > 0 && keys.every((key) => TEXT.test(key));
}
