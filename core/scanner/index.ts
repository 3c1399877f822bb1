import { resolve } from "node:path";
import { readPath } from "../../scaffolds/runtime/mail/data.js";
import { automationsFor } from "./recommend/automations.js";
import { conversions, inlineMail, migratedIn, unusedTemplates } from "./recommend/templates.js";
import { unescapedIn } from "./recommend/unescaped.js";
import type { ScanOptions, ScanResult, Trigger } from "./result.js";
import { type Codebase, openCodebase, packageDirOf } from "./source/codebase.js";
import { callSitesOf, choosingCallOf } from "./templates/call-sites.js";
import { catalogue, idOf } from "./templates/catalogue.js";
import type { Source } from "./templates/content.js";
import { findTemplateFiles } from "./templates/files.js";
import { createContentFinder, generatedTemplates, isPlainText, templatesOfSteps } from "./templates/sent.js";
import { providersOf } from "./trace/providers.js";
import { trace } from "./trace/trace.js";
import { triggersOf, unreachedOf } from "./trace/triggers.js";
import type { Send } from "./trace/walk.js";

export { ENGINES } from "./engines/index.js";
export { PROVIDERS } from "./providers.js";
export type { Recommendation, ScanResult, Skipped, Template } from "./result.js";
export { idOf };

function inOrder<Item extends { file: string; line?: number }>(items: Iterable<Item>): Item[] {
  return [...items].sort((a, b) =>
    a.file === b.file ? (a.line ?? 0) - (b.line ?? 0) : a.file < b.file ? -1 : 1,
  );
}

/** A temporary id in `sends`, until all of an entry point's mails are known. */
const INLINE_TEXT = "inline:text";

function withPlainText<Sender extends { sends: string[] }>(sender: Sender): Sender {
  if (!sender.sends.includes(INLINE_TEXT)) return sender;
  const sends = [...new Set(sender.sends.map((id) => (id === INLINE_TEXT ? "inline" : id)))];
  return { ...sender, sends, ...(!sender.sends.includes("inline") && { plainText: true }) };
}

function scheduledAutomations(codebase: Codebase, idsOf: (sources: Source[]) => string[]): Trigger[] {
  return codebase.generated.flatMap(({ automations, dir, placeOf }) =>
    automations.flatMap((automation): Trigger[] => {
      const label = readPath(automation, "trigger.cron");
      const sends = idsOf(generatedTemplates(codebase, `${dir}/`, templatesOfSteps(automation)));
      return typeof label === "string" ? [{ kind: "cron", label, ...placeOf(automation.id), sends }] : [];
    }),
  );
}

/** Maps the mail that the app in `root` sends. Runs none of its code, and writes nothing. */
export async function scan(
  root: string,
  { senders = [], include = [] }: ScanOptions = {},
): Promise<ScanResult> {
  const codebase = openCodebase(resolve(root), include);
  const traced = trace(codebase, senders);
  const files = findTemplateFiles(codebase);
  const sent = createContentFinder(codebase, files);
  const sends = [...traced.reaches.flatMap((reach) => reach.sends), ...traced.unreachedSends];
  const contents = sends.map(sent.contentOf);
  const sending = new Set(sends.flatMap(({ functions }) => functions));
  const { templates, partials } = await catalogue(resolve(root), codebase, files, contents, sending);

  const idsOf = (sources: Source[]): string[] =>
    sources.flatMap((source) => templates.get(source) ?? []).map(idOf);
  const describe = (send: Send): string[] => {
    const content = sent.contentOf(send);
    const [known, guessed] = [idsOf([...content.templates]), idsOf([...content.guesses])];
    if (known.length + guessed.length > 0) return known.length > 0 ? known : guessed;
    if (content.hosted.length > 0) return content.hosted.map((id) => (id ? `hosted:${id}` : "hosted"));
    return [!content.hasInlineHtml && isPlainText(send.site) ? INLINE_TEXT : "inline"];
  };
  const isCertain = (send: Send): boolean =>
    sent.contentOf(send).templates.size === 1 || sent.contentOf(send).hasInlineHtml;

  const found = {
    providers: inOrder(providersOf(codebase, sends, traced)),
    templates: inOrder(templates.values()),
    partials: inOrder(partials.values()),
    triggers: inOrder([
      ...triggersOf(codebase, traced, describe, isCertain).map(withPlainText),
      ...scheduledAutomations(codebase, idsOf),
    ]),
    unreached: inOrder(
      unreachedOf(traced, describe, (send) => choosingCallOf(send, sent)?.site).map(withPlainText),
    ),
  };
  const automated = new Set(
    codebase.generated.flatMap(({ automations }) => automations.flatMap(templatesOfSteps)),
  );
  const inAutomations = codebase.generated.flatMap(({ automations, dir }) =>
    idsOf(generatedTemplates(codebase, `${dir}/`, automations.flatMap(templatesOfSteps))),
  );
  const migrated = migratedIn(codebase);
  const unfinished = [...traced.unfinished].map((file) => ({
    file,
    reason: "too many calls to follow, so only partly traced",
  }));
  return {
    ...found,
    recommendations: [
      ...unescapedIn(
        codebase,
        contents.flatMap(({ markup }) => markup),
        templates,
      ),
      ...conversions(found, migrated, (file) => packageDirOf(codebase, file) !== "."),
      ...inlineMail(found),
      ...automationsFor(
        found.templates.filter(({ name }) => !automated.has(name)),
        found.triggers,
      ),
      ...unusedTemplates(found, inAutomations, migrated),
    ],
    callSites: inOrder(callSitesOf(sends, sent, templates)),
    skipped: inOrder([...codebase.skipped, ...unfinished]),
  };
}
