import { detectHost } from "../../core/host/detect/index.js";
import { refuseOldTypeScript } from "../../core/host/detect/typescript-version.js";
import type { Host } from "../../core/host/host.js";
import type { FileChange, Plan } from "../../core/host/plan/plan.js";
import { defineAction } from "../action.js";
import { list, text } from "../question.js";

const NOTICE = "Proving runs the templates' own code, and the app's Handlebars helpers, on this machine.";

async function planFor(host: Host, files: FileChange[]): Promise<Plan> {
  const { packagesFor } = await import("../../core/host/generate/packages.js");
  const { planTsconfig } = await import("../../core/host/generate/tsconfig.js");
  return {
    files: [...files, ...(host.language === "typescript" ? [planTsconfig(host)] : [])],
    packages: packagesFor(host, ["react", "react-dom", "react-email"]),
  };
}

export const migrate = defineAction({
  summary:
    "Turn Handlebars, EJS, Pug, MJML and HTML templates into React Email components, and prove each one.",
  writes: true,
  questions: {
    files: list({ flag: "FILE", prompt: "The templates to migrate. With none, all that the scan finds" }),
    layout: text({ flag: "--layout", prompt: "The layout that the app puts around each template, or none" }),
  },

  async run(context, { given }) {
    const { cwd, terminal } = context;
    const { checkFiles, chooseLayout, chooseTemplates, refuseWorkspaceRoot } = await import(
      "../../core/migrate/choose.js"
    );
    const host = detectHost(cwd);
    if (!host.manifest && !context.force) refuseOldTypeScript(host);
    const named = checkFiles(given.files ?? [], context);
    const layout = await chooseLayout(given.layout, context);
    terminal.say(NOTICE);
    const { scan } = await import("../../core/scanner/index.js");
    const found = await terminal.progress("Scanning", () => scan(host.root));
    const { wanted: chosen, skipped } = chooseTemplates(host.root, named, found);
    const wanted = chosen.map((each) => ({ ...each, layout }));
    if (!host.manifest) await refuseWorkspaceRoot(host, wanted, skipped);
    const { nothingToDo, reportText, STATUSES } = await import("./migrate-report.js");
    const { replacements } = await import("../../core/migrate/call-sites.js");
    const { migrateAll } = await import("../../core/migrate/convert.js");
    const { migrations, files } = await terminal.progress("Migrating", (update) =>
      migrateAll(host, wanted, context.env, update),
    );

    const { surroundingsOf } = await import("../../core/migrate/surroundings.js");
    const callSites = replacements(found.callSites, migrations, (place) => surroundingsOf(host, place));
    const counts = Object.fromEntries(
      STATUSES.map((each) => [each, migrations.filter(({ status }) => status === each).length]),
    );
    const data = { total: migrations.length, ...counts, templates: migrations, skipped, callSites };
    if (migrations.length === 0) return { data, ...nothingToDo(found, skipped) };
    const report = reportText(migrations, skipped, callSites);
    if (files.length === 0) {
      const hint = "Each template's `reason` says what stopped it.";
      return {
        data,
        text: report,
        failure: { code: "not_migrated", message: "No template could be converted.", hint },
      };
    }
    const unproven = migrations.length - (counts.proven ?? 0);
    const setUp = host.manifest?.setup.send
      ? ""
      : `Run ${host.manifest ? "" : "`email-automater init` and "}\`email-automater send\` to get sendEmail. `;
    return {
      plan: await planFor(host, files),
      data,
      text: report,
      warnings:
        unproven > 0
          ? [
              `${unproven} of ${migrations.length} are not proven. Leave their call sites until they are mended.`,
            ]
          : [],
      next: `${setUp}Put each replacement line in place of its old render and send, and add its import. A line carries no cc, bcc or attachments: copy those over. The originals are as they were. React Email writes its own doctype, which can change spacing: look at each in \`email-automater preview\`.`,
    };
  },
});
