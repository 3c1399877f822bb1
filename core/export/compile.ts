import { EmailError, isEmailError, messageOf } from "../../scaffolds/runtime/mail/errors.js";
import type { Props } from "../../scaffolds/runtime/mail/template.js";
import { hostPath } from "../host/paths.js";
import { type OpenTemplate, openTemplate } from "../templates/analysis/open.js";
import { divertingOutput, type LoadedTemplate } from "../templates/load.js";
import { htmlParts } from "./document/html.js";
import { Fork, lowerTree } from "./document/lower.js";
import { createMarks } from "./document/marks.js";
import type { Delimiters } from "./document/parts.js";
import { allParts, branch, type Parts } from "./document/parts.js";
import { subjectParts, textParts } from "./document/text.js";
import type { ObjectShape } from "./props.js";
import type { Expr } from "./trace/expr.js";
import { createHooks, orDefault } from "./trace/hooks.js";
import { assuming } from "./trace/paths.js";
import { symbolicObject } from "./trace/props.js";
import { cursor, NotExportable } from "./trace/refusal.js";
import { tracingRule } from "./trace/rewrite.js";

const MAX_DOCUMENTS = 16;

/** A traced template, independent of the output format. */
export interface Compiled extends Parts {
  name: string;
  props: ObjectShape;
  warnings: string[];
}

type Body = Omit<Parts, "subject">;
type Facts = [test: Expr, answer: boolean][];

function rootElement(open: OpenTemplate, shape: ObjectShape): unknown {
  const type = open.template.module.default;
  const props: Props = symbolicObject(shape, { loop: 0, path: [] });
  const element = open.element(type, {});
  for (const name of Object.keys(element.props))
    props[name] = orDefault(props[name], () => element.props[name]);
  return { ...element, props };
}

async function renderBody(
  open: OpenTemplate,
  shape: ObjectShape,
  delimiters: Delimiters | undefined,
): Promise<Body> {
  let documents = 1;
  async function render(facts: Facts): Promise<Body> {
    const marks = createMarks();
    const lower = facts.reduce(
      (work, [test, answer]) =>
        () =>
          assuming(test, answer, work),
      () => lowerTree(rootElement(open, shape), open, marks),
    );
    try {
      cursor.at = 0;
      const { html } = await open.render(open.trace(lower));
      return {
        html: htmlParts(html, marks, delimiters),
        text: textParts(html, marks, open.plainText, delimiters),
      };
    } catch (error) {
      if (!(error instanceof Fork)) throw error;
      if (++documents > MAX_DOCUMENTS) {
        const message = `The props choose between more than ${MAX_DOCUMENTS} versions of <Html>, <Head> and <Body>.`;
        throw new NotExportable(message, "Move those conditions to elements inside <Body>.");
      }
      const { test } = error;
      const [yes, no] = [await render([...facts, [test, true]]), await render([...facts, [test, false]])];
      return { html: branch(test, yes.html, no.html), text: branch(test, yes.text, no.text) };
    }
  }
  return render([]);
}

/** Runs the template on symbolic props. Throws `not_exportable` for anything that the output formats can't express. */
export async function compile(
  template: LoadedTemplate,
  props: ObjectShape,
  delimiters: Delimiters | undefined,
): Promise<Compiled> {
  const frozen: [text: string, offset: number][] = [];
  const passive = new Set<unknown>();
  const open = await openTemplate(
    template,
    (syntax) => tracingRule(syntax, (...found) => frozen.push(found)),
    createHooks(passive),
  );
  for (const fn of open.passive) passive.add(fn);
  const locate = (offset: number): { file: string; line?: number; where: string } => {
    const { file, ...line } = open.syntax.placeOf(offset);
    const shown = hostPath(template.root, file);
    return { file: shown, ...line, where: line.line ? `${shown}:${line.line}` : shown };
  };
  try {
    const body = await divertingOutput(() => renderBody(open, props, delimiters));
    cursor.at = 0;
    const subject = subjectParts(template.subject ?? "", props, delimiters);
    const warnings = frozen.map(
      ([text, offset]) =>
        `${locate(offset).where}: ${text} is computed once, at export time. Pass it as a prop to keep it fresh.`,
    );
    if (
      allParts(body.html).some(
        (part) => typeof part !== "string" && part.is === "print" && part.as === "markup",
      )
    )
      warnings.push(`${locate(0).where} prints a prop as HTML, unescaped. Give it only HTML that you trust.`);
    return { name: template.name, props, subject, ...body, warnings };
  } catch (thrown) {
    const error = isEmailError(thrown) ? (thrown.cause ?? thrown) : thrown;
    const hint = "Every branch is exported, so none may throw. Check the props in your back end.";
    const { message, at, ...refusal } =
      error instanceof NotExportable ? error : new NotExportable(`It can throw: ${messageOf(error)}`, hint);
    const { where, ...place } = locate(at);
    throw new EmailError("not_exportable", `${where}: ${message}`, refusal.hint, place);
  }
}
