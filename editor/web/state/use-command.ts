import { useRef, useState } from "react";
import type { Failure } from "../../api.js";
import { failureOf, request } from "./request.js";

export interface Command<Reply> {
  busy: boolean;
  error: Failure | undefined;
  /** Undefined where it failed, and for a second press while the first is under way. */
  run(body: unknown): Promise<Reply | undefined>;
}

/** A request that changes something, made only when a person asks. */
export function useCommand<Reply>(path: string): Command<Reply> {
  const [state, setState] = useState<{ busy: boolean; error?: Failure }>({ busy: false });
  const running = useRef(false);
  async function run(body: unknown): Promise<Reply | undefined> {
    if (running.current) return undefined;
    running.current = true;
    setState({ busy: true });
    try {
      const reply = await request<Reply>(path, body);
      setState({ busy: false });
      return reply;
    } catch (error) {
      setState({ busy: false, error: failureOf(error) });
      return undefined;
    } finally {
      running.current = false;
    }
  }
  return { busy: state.busy, error: state.error, run };
}
