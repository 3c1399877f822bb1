import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { automationById, readConfig, readConfigSource } from "../../core/host/config/read.js";
import { appendStep } from "../../core/host/config/write.js";
import { detectHost } from "../../core/host/detect/index.js";
import { writtenPath } from "../../core/host/detect/language.js";
import type { Host } from "../../core/host/host.js";
import type { FileChange } from "../../core/host/plan/plan.js";
import { listTemplates, TEMPLATE_EXTENSIONS } from "../../core/templates/list.js";
import { checkTemplateName } from "../../core/templates/name.js";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import { defineAction } from "../action.js";
import { EDITOR_QUESTIONS, openEditor } from "../open-editor.js";
import { choice, parsed, text, toggle, wrongCall } from "../question.js";
import { fromWords, inferKind, KIND_NAMES, KINDS } from "./kinds.js";
import { parseProps } from "./prop-list.js";
import type { Wanted } from "./source.js";

interface Changes {
  files: FileChange[];
  warnings: string[];
}

async function planTemplate(host: Host, path: string, wanted: Wanted): Promise<Changes> {
  const twin = TEMPLATE_EXTENSIONS.map((end) => path.replace(/\.tsx$/, end)).find((other) =>
    existsSync(join(host.root, other)),
  );
  if (twin && twin !== path && twin !== writtenPath(host, path)) {
    throw new EmailError(
      "conflict",
      `${twin} already has that name. Nothing was changed.`,
      "Choose another name, or rename that file.",
    );
  }
  const { copyScaffold } = await import("../../core/host/generate/copy.js");
  const { planLayout } = await import("../../core/templates/layout.js");
  const { buildTemplate } = await import("./source.js");
  const layout = planLayout(host);
  const scaffold = copyScaffold(host, `emails/${wanted.kind}.tsx`, { to: path, swaps: layout.swaps });
  const { content, warnings } = buildTemplate(scaffold, wanted);
  return {
    files: [...layout.files, { path, content, policy: "requested" }],
    warnings: [...layout.warnings, ...warnings],
  };
}

/** Running the command twice must not mail anyone twice. */
function planStep(root: string, id: string, template: string, subject: string | undefined): Changes {
  const { steps } = automationById(readConfig(root).config, id);
  const twin = steps.find((step) => step.type === "send" && step.template === template);
  if (twin)
    return {
      files: [],
      warnings: [`Step "${twin.id}" of "${id}" already sends ${template}, so no step was added.`],
    };
  return {
    files: [appendStep(root, id, { type: "send", template, ...(subject ? { subject } : {}) })],
    warnings: [],
  };
}

export const action = defineAction({
  summary: "Make a template from one of twelve kinds, or a blank one.",
  writes: true,
  questions: {
    name: text({
      flag: "NAME",
      prompt: "What is the template called?",
      parse: (typed) => checkTemplateName(typed),
    }),
    kind: choice({
      flag: "--kind",
      prompt: "What kind of mail is it?",
      choices: KIND_NAMES,
      labels: Object.fromEntries(KIND_NAMES.map((kind) => [kind, KINDS[kind].about])),
    }),
    props: parsed({
      flag: "--props",
      prompt: `Props in place of the kind's own, such as "name:string,resetUrl:url"`,
      parse: parseProps,
    }),
    subject: text({ flag: "--subject", prompt: "The subject, which takes {{prop}}" }),
    addTo: text({ flag: "--add-to", prompt: "The id of an automation that gets a step to send it" }),
    compose: toggle({ flag: "--compose", prompt: "Write it in the composer, in a browser", default: false }),
    port: { ...EDITOR_QUESTIONS.port, prompt: "With --compose, the port" },
    open: { ...EDITOR_QUESTIONS.open, prompt: "With --compose, don't open the browser" },
  },
  fromWords,

  async run(context, { given, need }) {
    const { cwd } = context;
    const host = detectHost(cwd);
    // Without Init, the host has neither the packages nor the compiler settings that a template needs.
    readConfigSource(cwd);
    const { props, subject, addTo } = given;
    const dir = join(host.root, host.layout.templates);
    const name = checkTemplateName((await need({ name: {} })).name, dir);
    if (given.compose) {
      if ((given.kind ?? props ?? subject ?? addTo) !== undefined || context.dryRun) {
        const message = "--compose takes no --kind, --props, --subject, --add-to or --dry-run.";
        throw wrongCall(message, "Leave them out. The mail is written in the page, and saved from there.");
      }
      const opened = await openEditor(context, given, `/compose/${encodeURIComponent(name)}`);
      return { ...opened, data: { name, ...opened.data } };
    }
    const path = posix.join(host.layout.templates, `${name}.tsx`);
    const step = addTo === undefined ? { files: [], warnings: [] } : planStep(cwd, addTo, name, subject);
    const next = `See it with \`email-automater render ${/^[\w/-]+$/.test(name) ? name : "NAME"}\`.`;

    const written = listTemplates(dir).some((template) => template.name === name && !template.placeholder);
    if (written && addTo !== undefined && !given.kind && !props) {
      return { plan: { files: step.files }, data: { name, addedTo: addTo }, warnings: step.warnings, next };
    }
    const kind =
      given.kind ?? inferKind(name) ?? (props ? "blank" : (await need({ kind: { default: "blank" } })).kind);
    const template = await planTemplate(host, path, { name, kind, props, subject });
    const file = writtenPath(host, path);
    return {
      plan: { files: [...template.files, ...step.files] },
      data: { name, kind, file, addedTo: addTo },
      warnings: [...template.warnings, ...step.warnings],
      next: kind === "blank" ? `Write the copy in ${file}. ${next}` : next,
    };
  },
});
