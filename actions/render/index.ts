import { findTemplate, templatesDir } from "../../core/templates/find.js";
import { listTemplates } from "../../core/templates/list.js";
import { EmailError, isEmailError } from "../../scaffolds/runtime/mail/errors.js";
import { defineAction } from "../action.js";
import { parseObject } from "../parse-flag.js";
import { choice, parsed, text } from "../question.js";

export const action = defineAction({
  summary: "Render a template exactly as a send would: its subject, HTML and text.",
  questions: {
    name: text({ flag: "NAME", prompt: "Which template?" }),
    props: parsed({
      flag: "--props",
      prompt: "The props, as JSON. Left out, its PreviewProps",
      parse: (typed) => parseObject(typed, "--props"),
    }),
    subject: text({ flag: "--subject", prompt: "A subject in place of the template's own" }),
    templateDir: text({
      flag: "--template-dir",
      prompt: "The templates' folder, if it isn't the app's usual one",
    }),
    part: choice({ flag: "--part", prompt: "Print only this part", choices: ["html", "text", "subject"] }),
  },

  async run({ cwd, env }, { given, need }) {
    const dir = templatesDir(cwd, given.templateDir);
    const names = given.name === undefined ? listTemplates(dir).map(({ name }) => name) : [];
    const { name } = await need({ name: names.length > 0 ? { choices: names } : {} });
    const found = findTemplate(dir, name);
    const { loadTemplate } = await import("../../core/templates/load.js");
    const template = await loadTemplate(found, { root: cwd, env });
    const mail = await template
      .render(given.props ?? template.previewProps, { subject: given.subject })
      .catch((error: unknown) => {
        if (given.props || !isEmailError(error) || error.code !== "missing_props") throw error;
        const hint = "Pass them with --props, or give the template sample values in PreviewProps.";
        throw new EmailError(error.code, error.message, hint, error.details);
      });
    return {
      data: { ...mail },
      text: given.part ? mail[given.part] : `Subject: ${mail.subject}\n\n${mail.text}\n\n${mail.html}`,
    };
  },
});
