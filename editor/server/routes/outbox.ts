import { readdir, readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { Hono } from "hono";
import type { Address } from "postal-mime";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import type { MailSummary, Outbox, ReceivedMail } from "../../api.js";
import type { Editor } from "../editor.js";
import { excerptOf } from "../excerpt.js";
import { notFound } from "../http.js";

const MAX_LISTED = 200;
const MAX_MAIL_BYTES = 40 * 1024 * 1024;

const mailbox = ({ name, address = "" }: Address): string => (name ? `${name} <${address}>` : address);

async function readMail(dir: string, id: string): Promise<ReceivedMail> {
  const file = join(dir, id);
  const { size, mtime } = await stat(file);
  if (size > MAX_MAIL_BYTES) throw new EmailError("too_large", `${id} is larger than 40 MB.`, "Delete it.");
  const { default: PostalMime } = await import("postal-mime");
  const mail = await PostalMime.parse(await readFile(file));
  const date = new Date(mail.date ?? mtime);
  return {
    id,
    from: mail.from ? mailbox(mail.from) : "",
    to: (mail.to ?? []).map(mailbox).join(", "),
    subject: mail.subject ?? "",
    date: (Number.isNaN(date.getTime()) ? mtime : date).toISOString(),
    excerpt: await excerptOf(mail.html ?? "", mail.text ?? ""),
    html: mail.html ?? "",
    text: mail.text ?? "",
    headers: mail.headers.map(({ originalKey, value }) => ({ name: originalKey, value })),
    attachments: mail.attachments.map(({ filename, content }) => ({
      name: filename ?? "attachment",
      bytes: Buffer.byteLength(content),
    })),
  };
}

export function outboxRoutes({ project: { outboxDir } }: Editor): Hono {
  // A mail is never changed once it is in the outbox.
  const summaries = new Map<string, MailSummary>();

  async function ids(): Promise<string[]> {
    const entries = await readdir(outboxDir, { withFileTypes: true }).catch(() => []);
    const mails = entries.filter((entry) => entry.isFile() && entry.name.endsWith(".eml"));
    return mails.map(({ name }) => name).sort((a, b) => (a < b ? 1 : -1));
  }

  async function summarize(id: string): Promise<void> {
    const { from, to, subject, date, excerpt } = await readMail(outboxDir, id);
    summaries.set(id, { id, from, to, subject, date, excerpt });
  }

  return new Hono()
    .get("/api/outbox/count", async (context) => context.json((await ids()).length))
    .get("/api/outbox", async (context) => {
      const all = await ids();
      const listed = all.slice(0, MAX_LISTED);
      // One file that can't be read hides no other.
      for (const id of listed) if (!summaries.has(id)) await summarize(id).catch(() => {});
      return context.json<Outbox>({
        mails: listed.flatMap((id) => summaries.get(id) ?? []),
        total: all.length,
      });
    })
    .get("/api/outbox/:id", async (context) => {
      const id = context.req.param("id");
      if (!(await ids()).includes(id)) throw notFound();
      return context.json(await readMail(outboxDir, id));
    });
}
