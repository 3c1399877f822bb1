import { statSync } from "node:fs";
import { resolve } from "node:path";
import type { Delimiters, Exported } from "../../core/export/index.js";
import { templatesDir } from "../../core/templates/find.js";
import { defineAction, type Result } from "../action.js";
import { choice, list, parsed, text, toggle, wrongCall } from "../question.js";
import { plural } from "../table.js";

function parseDelimiters(typed: string): Delimiters {
  const [, left, right] = /^([({[%#@~]{2,4}|<%) *, *([)}\]%#@~]{2,4}|%>)$/.exec(typed.trim()) ?? [];
  if (left && right && left !== right) return [left, right];
  const hint =
    'Give a left and a right one, each of two to four brackets or signs: "((,))", "[[,]]" or "<%,%>".';
  throw wrongCall(`--delims can't be ${JSON.stringify(typed)}.`, hint);
}

function report({ templates, problems, warnings }: Exported, data: object): Result {
  const result = { data: { ...data, templates, problems }, warnings };
  if (problems.length === 0) return result;
  const message = `${problems.length} of ${plural(templates.length + problems.length, "template")} can't be exported.`;
  const [only] = problems;
  if (only && problems.length === 1)
    return {
      ...result,
      failure: { code: "not_exportable", message: `${message} ${only.message}`, hint: only.hint },
    };
  const hint = "Fix each as its hint says. Their earlier files stay as they are.";
  return {
    ...result,
    text: problems.map((problem) => `${problem.message}\n  ${problem.hint}`).join("\n\n"),
    failure: { code: "not_exportable", message, hint },
  };
}

function reportStale(exported: Exported, stale: string[], result: Result): Result {
  const data = { ...result.data, stale };
  if (result.failure) return { ...result, data };
  if (stale.length === 0)
    return {
      ...result,
      data,
      text: `The export of ${plural(exported.templates.length, "template")} is fresh.`,
    };
  const message = `${plural(stale.length, "exported file")} ${stale.length === 1 ? "is" : "are"} stale.`;
  const failure = {
    code: "stale",
    message,
    hint: "Run the same command without --check, and commit the result.",
  } as const;
  return { ...result, data, text: stale.join("\n"), failure };
}

export const action = defineAction({
  summary: "Write the templates for a back end that isn't Node: a Go package, Handlebars, or static HTML.",
  writes: true,
  questions: {
    names: list({ flag: "NAME", prompt: "Only these templates. The default is all" }),
    format: choice({
      flag: "--format",
      prompt: "Export to what?",
      choices: ["go", "handlebars", "html"],
      labels: {
        go: "a package with typed props",
        handlebars: "templates and their helpers",
        html: "static files, from the preview props",
      },
    }),
    out: text({ flag: "--out", prompt: "Into which folder?" }),
    templateDir: text({
      flag: "--template-dir",
      prompt: "The templates' folder, if it isn't the app's usual one",
    }),
    delimiters: parsed({
      flag: "--delims",
      prompt: 'Go\'s delimiters, such as "((,))"',
      parse: parseDelimiters,
    }),
    pretty: toggle({ flag: "--pretty", prompt: "Indent static HTML, for reading" }),
    check: toggle({ flag: "--check", prompt: "Write nothing, and exit 1 if the files are stale" }),
    watch: toggle({ flag: "--watch", prompt: "Export again after each change" }),
  },
  fromWords(words) {
    if (/\b(handlebars|hbs)\b/i.test(words)) return { format: "handlebars" as const };
    if (/\bgolang\b|\b(to|for|as|in|into|our|my) go\b|html\/template/i.test(words))
      return { format: "go" as const };
    return /\bhtml\b/i.test(words) ? { format: "html" as const } : {};
  },

  async run(context, { given, need }) {
    const { cwd, env, terminal } = context;
    const usual = given.format === "go" ? "internal/emails" : "exported-emails";
    const { format, out: typed } = await need({ format: {}, out: { default: usual } });
    const { delimiters, pretty, names = [] } = given;
    if (delimiters && format !== "go") throw wrongCall("--delims is for --format go.", "Leave it out.");
    if (pretty && format !== "html")
      throw wrongCall(
        "--pretty is for --format html.",
        "Leave it out: added white space can show in a mail.",
      );
    if (given.watch && (given.check || context.dryRun))
      throw wrongCall("--watch writes files, and --check and --dry-run don't.", "Pass one of them.");
    const out = resolve(cwd, typed);
    if (typed.trim() === "" || statSync(out, { throwIfNoEntry: false })?.isDirectory() === false)
      throw wrongCall(`--out ${JSON.stringify(typed)} isn't a folder.`, `Name a folder, such as ${usual}.`);
    const job = {
      cwd,
      env,
      dir: templatesDir(cwd, given.templateDir),
      names,
      format,
      out,
      delimiters,
      pretty,
    };

    if (given.watch) {
      const { watch } = await import("./watch.js");
      return {
        data: { format, out, watching: job.dir },
        text: `Watching ${job.dir}. Ctrl-C stops.`,
        running: watch(job, context),
      };
    }
    const { exportTemplates, staleFiles } = await import("../../core/export/index.js");
    const exported = await terminal.progress("Exporting", (update) =>
      exportTemplates(job, (name) => update(`Exporting ${name}`)),
    );
    const result = report(exported, { format, out });
    if (given.check) return reportStale(exported, staleFiles(exported), result);
    return exported.templates.length === 0 && result.failure
      ? result
      : { ...result, folderPlan: exported.plan };
  },
});
