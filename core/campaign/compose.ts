import type { List } from "./lists/read.js";
import { createCampaignRenderer, type RenderReport } from "./render/index.js";
import { readTextFile } from "../host/text-file.js";
import type { LoadedTemplate } from "../templates/load.js";
import { EmailError, isEmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { Message } from "../../scaffolds/runtime/mail/message.js";
import { wrongCall } from "../../actions/question.js";
import { matchColumns } from "./columns.js";
import type { Row } from "./preflight.js";
import type { Unsubscribe } from "./unsubscribe.js";

/** Before anything is sent, so many rows are rendered, and then each that brings a column one of its first values. */
const FIRST_ROWS = 100;
const VALUES_A_COLUMN = 50;
const MOST_TRIALS = 1000;

export interface Letter {
  template: LoadedTemplate;
  from: string;
  replyTo: string | undefined;
  subject: string | undefined;
  unsubscribe: Unsubscribe;
  fast: boolean;
}

export interface Composer {
  /** Throws for a row that can't make a mail. */
  check(row: Row): Promise<void> | undefined;
  /** The same arguments give the same mail, as a repeat under an idempotency key needs. */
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

/** Tells the rows that may lead a template down a branch that no earlier row took. */
function noveltyTest(): (row: Row) => boolean {
  const values: Set<string>[] = [];
  let trials = 0;
  return ({ cells }) => {
    let novel = trials < FIRST_ROWS;
    for (let column = 0; column < cells.length && trials < MOST_TRIALS; column++) {
      const cell = cells[column]?.slice(0, 100) ?? "";
      const seen = values[column] ?? new Set();
      values[column] = seen;
      if (seen.has(cell) || (cell !== "" && seen.size >= VALUES_A_COLUMN)) continue;
      seen.add(cell);
      novel = true;
    }
    trials += Number(novel);
    return novel;
  };
}

export async function createComposer(list: List, letter: Letter): Promise<Composer> {
  const { template, from, replyTo, unsubscribe, fast } = letter;
  const own = letter.subject ?? (template.subject?.trim() ? template.subject : undefined);
  const subject = own ?? "{{subject}}";
  const code = [
    readTextFile(template.file)?.text,
    template.module.default,
    subject,
    ...template.required,
  ].join("\n");
  const { names, propsOf } = matchColumns(list, { code, samples: template.previewProps });
  if (own === undefined && !names.includes("subject")) {
    throw wrongCall(
      "The campaign has no subject.",
      "Pass --subject, export `subject` from the template, or add a subject column.",
    );
  }
  const required = template.required.filter(
    (name) => name !== "unsubscribeUrl" || unsubscribe.kind === "none",
  );
  const absent = required.filter((name) => !names.includes(name));
  if (absent.length > 0) throw missingColumns(list, template, absent);
  if (own === undefined) required.push("subject");
  const renderer = await createCampaignRenderer(template, { fast, subject, columns: names });
  const isNovel = noveltyTest();

  async function compose(row: Row, issuedAt: number, to = row.mailbox.address): Promise<Message> {
    const props = propsOf(row);
    const link = unsubscribe.linkFor(to.toLowerCase(), issuedAt);
    if (link) props.unsubscribeUrl = link.url;
    const body = await renderer.render(props);
    if (body.subject === "")
      throw new EmailError(
        "missing_subject",
        "The subject comes out empty.",
        "Fill the cells that it is made of.",
      );
    return { from, to, replyTo, ...body, headers: link?.headers };
  }

  function check(row: Row): Promise<void> | undefined {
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
    if (!isNovel(row)) return undefined;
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

  return { check, compose, report: renderer.report };
}
