import { ChevronRight, Paperclip } from "lucide-react";
import type { ReactElement } from "react";
import type { ReceivedMail } from "../../api.js";
import { showSize, showTime } from "../flow/words.js";
import { MailBody } from "../mail/mail-body.js";
import { SizeMeter } from "../mail/size-meter.js";
import { useRequest } from "../state/use-request.js";

export function Received({ id }: { id: string }): ReactElement {
  const mail = useRequest<ReceivedMail>(`outbox/${encodeURIComponent(id)}`).data;
  if (!mail) return <div className="mail" />;
  return (
    <article className="mail">
      <div className="form stack tight">
        <h2 className="subject">{mail.subject || "No subject"}</h2>
        <div className="row">
          <span className="avatar" aria-hidden>
            {/[\p{L}\p{N}]/u.exec(mail.from)?.[0]}
          </span>
          <div className="grow">
            <p className="clip">{mail.from}</p>
            <p className="note clip">to {mail.to}</p>
          </div>
          <time dateTime={mail.date}>{showTime(mail.date)}</time>
        </div>
        {mail.attachments.map(({ name, bytes }) => (
          <p key={name + bytes} className="row muted">
            <Paperclip />
            {name} ({showSize(bytes)})
          </p>
        ))}
        <details>
          <summary>
            <ChevronRight />
            Headers
          </summary>
          <pre className="well">{mail.headers.map(({ name, value }) => `${name}: ${value}`).join("\n")}</pre>
        </details>
      </div>
      <MailBody mail={mail} tools={<SizeMeter html={mail.html} />} />
    </article>
  );
}
