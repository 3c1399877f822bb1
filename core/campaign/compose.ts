import { EmailError, isEmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { Message } from "../../scaffolds/runtime/mail/message.js";
import { readTextFile } from "../host/text-file.js";
import type { LoadedTemplate } from "../templates/load.js";
import { matchColumns } from "./columns.js";
import type { List } from "./lists/read.js";
import type { Row } from "./preflight.js";
import { createCampaignRenderer, type RenderReport } from "./render/index.js";
import type { Unsubscribe } from "./unsubscribe.js";

const FIRST_ROWS = 100;
const MAX_VALUES_PER_COLUMN = 50;
const MAX_TRIALS = 1000;

export interface ComposeOptions {
  template: LoadedTemplate;
  from: string;
  replyTo: string | undefined;
  subject: string | undefined;
  unsubscribe: Unsubscribe;
  fast: boolean;
}

export interface Composer {
  /** Throws for a row that can't make a mail. */
  checkRow(row: Row): Promise<void> | undefined;
  /** The same arguments always give the same mail. A resend under an idempotency key depends on that. */
  compose(row: Row, issuedAt: number, to?: string): Promise<Message>;
  report(): RenderReport;
}

function missingColumns({ label, headers }: List, { name }: LoadedTemplate, missing: string[]): EmailError {
  const has = headers.length > 0 ? `It has: ${headers.filter(Boolean).join(", ")}.` : "It has no header row.";
  const hint = missing.includes("unsubscribeUrl")
    ? "For unsubscribeUrl, set UNSUBSCRIBE_BASE_URL and UNSUBSCRIBE_SECRET."
    : `${has} Add the column, or make the prop optional.`;
  const message = `The template "${name}" needs ${missing.join(", ")}, and ${label} has no such column.`;
  return new EmailError("missing_props", message, hint, { missing });
}

/**
 * Picks the rows to render as a trial before anything is sent: the first rows, and then each row that has a new
 * value in some column. Such a row may take a branch of the template that no earlier row took.
 */
function createTrialPicker(): (row: Row) => boolean {
  const values: Set<string>[] = [];
  let trials = 0;
  return ({ cells }) => {
    let picked = trials < FIRST_ROWS;
    for (let column = 0; column < cells.length && trials < MAX_TRIALS; column++) {
      const cell = cells[column]?.slice(0, 100) ?? "";
      const seen = values[column] ?? new Set();
      values[column] = seen;
      if (seen.has(cell) || (cell !== "" && seen.size >= MAX_VALUES_PER_COLUMN)) continue;
      seen.add(cell);
      picked = true;
    }
    trials += Number(picked);
    return picked;
  };
}

export async function createComposer(list: List, options: ComposeOptions): Promise<Composer> {
  const { template, from, replyTo, unsubscribe, fast } = options;
  const ownSubject = options.subject ?? (template.subject?.trim() ? template.subject : undefined);
  const subject = ownSubject ?? "{{subject}}";
  const code = [
    readTextFile(template.file)?.text,
    template.module.default,
    subject,
    ...template.required,
  ].join("\n");
  const { names, propsOf } = matchColumns(list, { code, samples: template.previewProps });
  if (ownSubject === undefined && !names.includes("subject")) {
    throw new EmailError(
      "usage",
      "The campaign has no subject.",
      "Pass --subject, export `subject` from the template, or add a subject column.",
    );
  }
  const required = template.required.filter(
    (name) => name !== "unsubscribeUrl" || unsubscribe.kind === "none",
  );
  const absent = required.filter((name) => !names.includes(name));
  if (absent.length > 0) throw missingColumns(list, template, absent);
  if (ownSubject === undefined) required.push("subject");
  const renderer = await createCampaignRenderer(template, { fast, subject, columns: names });
  const needsTrial = createTrialPicker();

  async function compose(row: Row, issuedAt: number, to = row.mailbox.address): Promise<Message> {
    const props = propsOf(row);
    const link = unsubscribe.linkFor(to.toLowerCase(), issuedAt);
    if (link) props.unsubscribeUrl = link.url;
    const body = await renderer.render(props);
    if (body.subject === "")
      throw new EmailError(
        "missing_subject",
        "The subject is empty.",
        "Fill the cells that the subject uses.",
      );
    return { from, to, replyTo, ...body, headers: link?.headers };
  }

  function checkRow(row: Row): Promise<void> | undefined {
    const props = propsOf(row);
    const missing = required.filter((name) => props[name] === undefined);
    if (missing.length > 0) {
      const message = `${list.label}:${row.line} has no ${missing.join(", ")}, which the template "${template.name}" needs.`;
      throw new EmailError(
        "missing_props",
        message,
        "Fill the cell, remove the row, or give the prop a default.",
        { missing },
      );
    }
    if (!needsTrial(row)) return undefined;
    return compose(row, 0).then(
      () => {},
      (error: unknown) => {
        if (!isEmailError(error)) throw error;
        throw new EmailError(
          error.code,
          `${list.label}:${row.line}: ${error.message}`,
          error.hint,
          error.details,
        );
      },
    );
  }

  return { checkRow, compose, report: renderer.report };
}
