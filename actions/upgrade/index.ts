import { resolve } from "node:path";
import { advisoryWarnings } from "../../core/host/detect/advisories.js";
import { detectHost } from "../../core/host/detect/index.js";
import { deepImports } from "../../core/host/generate/deep-imports.js";
import { planRuntime } from "../../core/host/generate/runtime.js";
import type { Host } from "../../core/host/host.js";
import { isOurs } from "../../core/host/manifest.js";
import { hostPath } from "../../core/host/paths.js";
import { currentSetup, withVendored } from "../../core/host/setup.js";
import { didYouMean } from "../../core/host/suggest.js";
import { aliasWarnings } from "../../core/templates/unresolved-aliases.js";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import { defineAction } from "../action.js";
import { list, toggle, wrongCall } from "../question.js";

function generatedFile({ root, manifest }: Host, typed: string): string {
  const path = hostPath(root, resolve(root, typed.replaceAll("\\", "/")));
  const known = Object.entries(manifest?.files ?? {}).flatMap(([name, { policy }]) =>
    isOurs(policy) ? name : [],
  );
  if (known.includes(path)) return path;
  const hint = `${didYouMean(path, known)}Give the path as upgrade shows it.`;
  throw wrongCall(`${JSON.stringify(typed)} is not a generated file.`, hint);
}

export const action = defineAction({
  summary: "Refresh the generated files and the template registry. Your edits to them are merged in.",
  writes: true,
  questions: {
    resolved: list({
      flag: "--resolved",
      prompt: "A file whose conflict you have settled by hand; it stays as it is",
    }),
    vendor: toggle({ flag: "--vendor", prompt: "Replace an ejected runtime with a few generated modules" }),
  },
  async run({ cwd, force }, { given }) {
    const host = detectHost(cwd);
    const { plan } = planRuntime(host, withVendored(currentSetup(host), given.vendor || host.vendored));
    const broken = deepImports(host, plan).map(
      ({ file, imported }) => `${file} imports ${imported}, which this removes.`,
    );
    if (broken.length > 0 && given.vendor && !force) {
      const hint = `Import from ${host.layout.runtime}/index or ${host.layout.lib}/ instead. Or pass --force, and then import from ${host.layout.runtime}/vendor/.`;
      throw new EmailError("conflict", `${broken.join(" ")} Nothing was changed.`, hint);
    }
    const resolved = (given.resolved ?? []).map((typed) => generatedFile(host, typed));
    return {
      plan: { ...plan, upgrade: { resolved } },
      warnings: [...advisoryWarnings(host), ...aliasWarnings(host), ...broken],
    };
  },
});
