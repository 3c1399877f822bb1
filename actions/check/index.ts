import { isIP } from "node:net";
import type { Finding } from "../../core/check/index.js";
import { defineAction, type Terminal } from "../action.js";
import { list, text, toggle, wrongCall } from "../question.js";
import { plural } from "../table.js";

function parseServer(typed: string): string {
  const address = /^\[(.+)\]:\d{1,5}$|^([\d.]+):\d{1,5}$/.exec(typed);
  if (isIP(address?.[1] ?? address?.[2] ?? typed)) return typed;
  throw wrongCall(
    `--dns-server can't be ${JSON.stringify(typed)}.`,
    "Give an IP address, with :port if it isn't 53.",
  );
}

function describe({ severity, code, file, line, message, hint }: Finding, paint: Terminal["paint"]): string {
  const label = severity === "error" ? paint.red(severity) : paint.yellow(severity);
  return `${paint.bold(line ? `${file}:${line}` : file)}  ${label} ${paint.dim(code)}\n  ${message}\n  ${paint.dim(hint)}`;
}

export const action = defineAction({
  summary: "Find what would go wrong in production, each with its file, line and fix. Exits 1 on an error.",
  questions: {
    names: list({
      flag: "NAME",
      prompt: "Only these templates. The default is all of them, and the project",
    }),
    templateDir: text({
      flag: "--template-dir",
      prompt: "The templates' folder, if it isn't the app's usual one",
    }),
    ignore: list({ flag: "--ignore", prompt: "A code to ignore; may be repeated" }),
    dns: toggle({ flag: "--dns", prompt: "Look up SPF, DKIM and DMARC for the sender's domain" }),
    server: text({
      flag: "--dns-server",
      prompt: "The DNS server to ask, instead of the system's",
      parse: parseServer,
    }),
    selectors: list({
      flag: "--dkim-selector",
      prompt: "A DKIM selector, instead of the provider's usual ones",
    }),
  },
  fromWords: (words) => (/\b(dns|spf|dkim|dmarc)\b/i.test(words) ? { dns: true } : {}),
  async run({ cwd, env, terminal }, { given }) {
    const { check } = await import("../../core/check/index.js");
    const { server, selectors } = given;
    const dns = given.dns ? { server, selectors } : undefined;
    const { problems, templates } = await check(cwd, env, { ...given, dns });
    const errors = problems.filter(({ severity }) => severity === "error").length;
    const tally = `${plural(errors, "error")} and ${plural(problems.length - errors, "warning")}`;
    const summary = `Checked ${plural(templates.length, "template")}: ${problems.length > 0 ? tally : "no problems"}.`;
    const blocks = problems.map((problem) => describe(problem, terminal.paint));
    const data = { problems, templates };
    if (errors === 0) return { data, text: [...blocks, summary].join("\n\n") };
    const failure = {
      code: "check_failed",
      message: summary,
      hint: "Fix each error as its hint says.",
    } as const;
    return { data, text: blocks.join("\n\n"), failure };
  },
});
