import { useEffect, useRef, useState } from "react";
import type { Failure, Topic } from "../../api.js";
import { useVersion } from "./live.js";
import { failureOf, request } from "./request.js";

export interface Requested<Reply> {
  /** The last reply stays until the next one comes, so that nothing flickers. */
  data?: Reply | undefined;
  error?: Failure | undefined;
}

interface Options {
  body?: unknown;
  /** It asks again when one of these changes. */
  topics?: Topic[];
}

/** Makes one request at a time. Any changes during a request lead to one more request after it. */
export function useRequest<Reply>(path: string | undefined, options: Options = {}): Requested<Reply> {
  const [state, setState] = useState<Requested<Reply>>({});
  const turn = useRef(Promise.resolve());
  const version = useVersion(...(options.topics ?? []));
  const body = JSON.stringify(options.body);

  useEffect(() => {
    let wanted = true;
    turn.current = turn.current.then(async () => {
      if (!wanted) return;
      try {
        setState(path === undefined ? {} : { data: await request<Reply>(path, body && JSON.parse(body)) });
      } catch (thrown) {
        const error = failureOf(thrown);
        setState(({ data }) => ({ data: error.code === "offline" ? data : undefined, error }));
      }
    });
    return () => {
      wanted = false;
    };
  }, [path, body, version]);

  return state;
}
