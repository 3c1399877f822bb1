import { detectHost } from "../../core/host/detect/index.js";
import { refuseOldTypeScript } from "../../core/host/detect/typescript-version.js";
import { defineAction } from "../action.js";
import { list, text } from "../question.js";
import { nothingToDo, reportText } from "./migrate-report.js";

const STATUSES = ["proven", "unproven", "partial", "failed"];
const NOTICE = "Proving runs the templates' own code, and the app's Handlebars helpers, on this machine.";

export const migrate = defineAction({
  summary:
    "Turn Handlebars, EJS, Pug, MJML and HTML templates into React Email components, and prove each one.",
  writes: true,
  questions: {
    files: list({ flag: "FILE", prompt: "The templates to migrate. The default is all that the scan finds" }),
    layout: text({ flag: "--layout", prompt: "The layout that the app puts around each template, or none" }),
  },

  async run(context, { given }) {
    const { cwd, env, terminal } = context;
    const migrator = await import("../../core/migrate/index.js");
    const host = detectHost(cwd);
    if (!host.manifest && !context.force) refuseOldTypeScript(host);
    const request = migrator.parseRequest(given, context);
    terminal.say(NOTICE);
    const { found, migrations, skipped, callSites, plan } = await migrator.migrate(
      host,
      request,
      env,
      terminal.progress,
    );

    const counts = Object.fromEntries(
      STATUSES.map((each) => [each, migrations.filter(({ status }) => status === each).length]),
    );
    const data = { total: migrations.length, ...counts, templates: migrations, skipped, callSites };
    if (migrations.length === 0) return { data, ...nothingToDo(found, skipped) };
    const report = reportText(migrations, skipped, callSites);
    if (!plan) {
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
      plan,
      data,
      text: report,
      warnings:
        unproven > 0
          ? [
              `${unproven} of ${migrations.length} are not proven. Leave their call sites until they are fixed.`,
            ]
          : [],
      next: `${setUp}Put each replacement line in place of its old render and send, and add its import. The lines have no cc, bcc or attachments: copy those over. The original templates are unchanged. React Email writes its own doctype, which can change spacing: look at each in \`email-automater preview\`.`,
    };
  },
});
