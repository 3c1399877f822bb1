import { resolve } from "node:path";
import { advisoryWarnings } from "../../core/host/detect/advisories.js";
import { detectHost } from "../../core/host/detect/index.js";
import { planRuntime } from "../../core/host/generate/runtime.js";
import type { Host } from "../../core/host/host.js";
import { hostPath } from "../../core/host/paths.js";
import { currentSetup } from "../../core/host/setup.js";
import { didYouMean } from "../../core/host/suggest.js";
import { aliasWarnings } from "../../core/templates/unresolved-aliases.js";
import { defineAction } from "../action.js";
import { list, wrongCall } from "../question.js";

function generatedFile({ root, manifest }: Host, typed: string): string {
  const path = hostPath(root, resolve(root, typed.replaceAll("\\", "/")));
  const known = Object.entries(manifest?.files ?? {}).flatMap(([name, { policy }]) =>
    policy === "generated" || policy === "derived" ? name : [],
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
  },
  async run({ cwd }, { given }) {
    const host = detectHost(cwd);
    const { plan } = planRuntime(host, currentSetup(host));
    const resolved = (given.resolved ?? []).map((typed) => generatedFile(host, typed));
    return {
      plan: { ...plan, upgrade: { resolved } },
      warnings: [...advisoryWarnings(host), ...aliasWarnings(host)],
    };
  },
});
