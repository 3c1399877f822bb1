import { existsSync } from "node:fs";
import { join } from "node:path";
import { isMarketing } from "../../../scaffolds/runtime/engine/step.js";
import { hostPath } from "../../host/paths.js";
import { didYouMean } from "../../host/suggest.js";
import { TEMPLATE_EXTENSIONS } from "../../templates/list.js";
import type { Finding } from "../finding.js";
import { type Place, type Project, type ProjectRule, sendsOf } from "./project.js";

function absent({ root, templatesDir, templates }: Project, name: string, place: Place): Finding {
  const file = TEMPLATE_EXTENSIONS.map((extension) => join(templatesDir, name + extension)).find(existsSync);
  if (file) {
    const message = `A step sends "${name}", whose file has no default export.`;
    const hint = "Write `export default` before the component.";
    return {
      severity: "error",
      code: "no-default-export",
      file: hostPath(root, file),
      line: 1,
      message,
      hint,
    };
  }
  const hint = `${didYouMean(name, [...templates.keys()])}Make it with \`email-automater template\`.`;
  return {
    severity: "error",
    code: "missing-template",
    ...place,
    message: `There is no template "${name}".`,
    hint,
  };
}

export const sendSteps: ProjectRule = (project) =>
  sendsOf(project.config).flatMap(({ automation, step, path }) => {
    const name = step.template;
    const place = project.at([...path, "template"]);
    const facts = project.templates.get(name);
    if (!facts) return [absent(project, name, place)];
    const findings: (Finding | false)[] = [
      facts.placeholder && {
        severity: "error",
        code: "placeholder-template",
        ...place,
        message: `"${name}" is still a placeholder, which is never sent in production.`,
        hint: "Write its copy, and remove its `placeholder` export.",
      },
      !facts.hasSubject &&
        !step.subject && {
          severity: "error",
          code: "missing-subject",
          ...place,
          message: `The step "${step.id}" has no subject, and neither has "${name}".`,
          hint: "Give the step a subject, or export one from the template.",
        },
      !facts.showsUnsubscribe &&
        isMarketing(automation) && {
          severity: "warning",
          code: "no-unsubscribe-link",
          ...place,
          message: `"${automation.id}" is marketing mail, and "${name}" shows no unsubscribe link.`,
          hint: 'Pass the unsubscribeUrl prop on to BaseLayout. If people can\'t opt out of this mail, set "kind": "transactional".',
        },
    ];
    return findings.filter((finding) => finding !== false);
  });
