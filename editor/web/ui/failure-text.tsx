import type { ReactElement } from "react";
import type { Failure } from "../../api.js";

const MAX_LISTED = 8;

export function FailureText({ failure: { message, hint, problems } }: { failure: Failure }): ReactElement {
  if (!problems) return <>{`${message} ${hint}`}</>;
  return (
    <ul className="problem-list">
      {problems.slice(0, MAX_LISTED).map((problem) => (
        <li key={problem.path + problem.message}>
          <code>{problem.path}</code> {problem.message}. {problem.hint}
        </li>
      ))}
      {problems.length > MAX_LISTED && <li>And {problems.length - MAX_LISTED} more.</li>}
    </ul>
  );
}
