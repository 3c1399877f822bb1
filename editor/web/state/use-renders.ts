import { useEffect, useState } from "react";
import type { RenderReply } from "../../api.js";
import { useVersion } from "./live.js";
import { request } from "./request.js";

/** Renders the templates to learn their subjects and errors. One at a time, so that a preview never waits long. */
export function useRenders(names: string[]): ReadonlyMap<string, RenderReply> {
  const [renders, setRenders] = useState(new Map<string, RenderReply>());
  const version = useVersion("templates");
  const wanted = JSON.stringify([...new Set(names)]);

  useEffect(() => {
    let current = true;
    void (async () => {
      for (const name of JSON.parse(wanted)) {
        const reply = await request<RenderReply>("render", { name }).catch(() => undefined);
        if (!current || !reply) return;
        setRenders((known) => new Map(known).set(name, reply));
      }
    })();
    return () => {
      current = false;
    };
  }, [wanted, version]);

  return renders;
}
