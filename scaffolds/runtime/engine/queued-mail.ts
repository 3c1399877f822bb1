import type { RunningConfig } from "../config/schema.js";
import type { Data } from "../mail/data.js";
import { EmailError } from "../mail/errors.js";
import type { Attachment, Message } from "../mail/message.js";

// A mail from `queueEmail` is a run of one send step, so it is leased, woken, listed and retried as any run is.

export const QUEUED: RunningConfig["automations"][number] = {
  id: "queueEmail",
  kind: "transactional",
  trigger: { type: "manual" },
  steps: [],
};

const MAX_ATTACHMENT_MB = 5;

interface PackedMessage extends Data {
  message: Message;
  /** Their content is in base64. */
  files?: (Attachment & { content: string })[] | undefined;
}

/** The message as a run's data. */
export function packMessage({ attachments, ...message }: Message, maxMb = MAX_ATTACHMENT_MB): PackedMessage {
  const bytes = (attachments ?? []).reduce((sum, { content }) => sum + Buffer.byteLength(content), 0);
  if (bytes > maxMb * 2 ** 20) {
    throw new EmailError(
      "attachments_too_large",
      `The attachments come to ${bytes} bytes, and queueEmail stores at most ${maxMb} MB.`,
      "Link to the file, send it with sendEmail, or raise maxAttachmentMb in createQueueEmail.",
    );
  }
  const files = attachments?.map((file) => ({
    ...file,
    content: Buffer.from(file.content).toString("base64"),
  }));
  return { message, files };
}

export function unpackMessage(data: Data): Message {
  // A queued run's data is written by `packMessage` alone: no event or hook is merged into it.
  const { message, files } = data as PackedMessage;
  return {
    ...message,
    attachments: files?.map((file) => ({ ...file, content: Buffer.from(file.content, "base64") })),
  };
}
