import { Inbox } from "lucide-react";
import type { ReactElement } from "react";
import type { Outbox } from "../../api.js";
import { plural, showShortTime } from "../flow/words.js";
import { TopBar } from "../shell/top-bar.js";
import { useRequest } from "../state/use-request.js";
import { Empty } from "../ui/empty.js";
import { Link } from "../ui/link.js";
import { Received } from "./received.js";

export function InboxView({ name }: { name: string | undefined }): ReactElement {
  const outbox = useRequest<Outbox>("outbox", { topics: ["outbox"] }).data;
  const { mails = [], total = 0 } = outbox ?? {};
  const open = mails.find(({ id }) => id === name) ?? mails[0];
  return (
    <>
      <TopBar title="Inbox">
        {open && (
          <span className="muted">
            {total > mails.length ? `The newest ${mails.length} of ` : ""}
            {plural(total, "mail")} in .email/outbox
          </span>
        )}
      </TopBar>
      {outbox && !open && (
        <Empty icon={Inbox} title="No mail yet">
          Until a provider is set, every mail that your app sends appears here. To try it, open a template and
          send a test.
        </Empty>
      )}
      {open && (
        <div className="split">
          <ul className="mail-list" aria-label="Mails">
            {mails.map(({ id, to, subject, date, excerpt }) => (
              <li key={id}>
                <Link to={{ page: "inbox", name: id }} current={id === open.id}>
                  <span className="row">
                    <strong className="clip grow">{to}</strong>
                    <time dateTime={date}>{showShortTime(date, new Date())}</time>
                  </span>
                  <span className="clip">{subject || "No subject"}</span>
                  <span className="clip muted">{excerpt}</span>
                </Link>
              </li>
            ))}
          </ul>
          <Received id={open.id} />
        </div>
      )}
    </>
  );
}
