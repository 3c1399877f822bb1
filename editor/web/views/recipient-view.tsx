import { Database, UserSearch } from "lucide-react";
import type { ReactElement } from "react";
import { parseMailbox } from "../../../scaffolds/runtime/mail/address.js";
import type { FromStore, RecipientInfo } from "../../api.js";
import { TopBar } from "../shell/top-bar.js";
import { navigate } from "../state/route.js";
import { useRequest } from "../state/use-request.js";
import { Empty } from "../ui/empty.js";
import { FailureText } from "../ui/failure-text.js";
import { Notice } from "../ui/notice.js";
import { RunCard } from "./run-card.js";

export function RecipientView({ name: typed = "" }: { name: string | undefined }): ReactElement {
  const to = parseMailbox(typed) ? typed : "";
  const reply = useRequest<FromStore<RecipientInfo>>(`recipient?to=${encodeURIComponent(to)}`, {
    topics: ["runs"],
  }).data;
  const { found, error } = reply ?? {};
  return (
    <>
      <TopBar title="Recipients" />
      {reply && !found && (
        <Empty icon={Database} title={error ? "The run database can’t be read" : "No runs yet"}>
          {error ? (
            <FailureText failure={error} />
          ) : (
            "Once your app has triggered an automation, look anyone up here: what they got, and what comes next."
          )}
        </Empty>
      )}
      {found && (
        <div className="page">
          <input
            type="search"
            aria-label="Email address"
            placeholder="Look up an email address…"
            value={typed}
            onChange={({ target }) =>
              navigate({ page: "recipients", name: target.value || undefined }, { replace: true })
            }
          />
          {found.suppressions.map(({ reason, topic }) => (
            <Notice key={reason + topic} tone="warning" title={`Suppressed: ${reason}.`}>
              {topic ? `For the topic ${topic}.` : "For every topic."}
            </Notice>
          ))}
          {found.runs.map((run) => (
            <RunCard key={run.id} run={run} />
          ))}
          {found.runs.length === 0 && (
            <Empty icon={UserSearch} title={to ? "No runs for this address" : "Look someone up"}>
              {to
                ? "Nothing has been triggered for them, or their runs have been cleared."
                : "Type a whole address to see which mails they got, why, and what comes next."}
            </Empty>
          )}
        </div>
      )}
    </>
  );
}
