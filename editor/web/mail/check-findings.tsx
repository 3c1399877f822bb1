import { ChevronRight, CircleAlert, CircleCheck, LoaderCircle, TriangleAlert } from "lucide-react";
import type { ReactElement } from "react";
import type { CheckReply } from "../../api.js";
import { plural } from "../flow/words.js";
import { useRequest } from "../state/use-request.js";

/** What `email-automater check` finds in a template. */
export function CheckFindings({ name }: { name: string }): ReactElement {
  const { data, error } = useRequest<CheckReply>("check", {
    body: { name },
    topics: ["templates", "config"],
  });
  const problems = data?.name === name ? data.problems : undefined;
  if (!problems?.length) {
    const Icon = problems ? CircleCheck : error ? TriangleAlert : LoaderCircle;
    return (
      <p className="findings row note">
        <Icon className={problems && "success"} />
        <span className="clip">
          {problems
            ? "Links, images and styles pass the checks"
            : error
              ? `Not checked. ${error.message}`
              : "Checking…"}
        </span>
      </p>
    );
  }
  const tally = ["error", "warning"].flatMap((kind) => {
    const count = problems.filter(({ severity }) => severity === kind).length;
    return count > 0 ? plural(count, kind) : [];
  });
  return (
    <details className="findings" open>
      <summary>
        <ChevronRight />
        The checks found {tally.join(" and ")}
      </summary>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls */}
      <ul className="stack tight" aria-label="Findings" tabIndex={0}>
        {problems.map(({ severity, code, file, line, message, hint }) => (
          <li key={`${file} ${line} ${message}`}>
            {severity === "error" ? <CircleAlert className="error" /> : <TriangleAlert className="warning" />}
            <div className="grow">
              {message} <span className="muted">{hint}</span>
              <p className="note mono">
                {line ? `${file}:${line}` : file} · {code}
              </p>
            </div>
          </li>
        ))}
      </ul>
    </details>
  );
}
