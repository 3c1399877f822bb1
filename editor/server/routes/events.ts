import { Hono } from "hono";
import { streamSSE } from "hono/streaming";
import type { Editor } from "../editor.js";

export function eventRoutes({ changes }: Editor): Hono {
  return new Hono().get("/api/events", (context) =>
    streamSSE(context, async (stream) => {
      const gone = new Promise<void>((resolve) => stream.onAbort(resolve));
      const stop = changes.follow((topic) => void stream.writeSSE({ data: topic }));
      await stream.writeSSE({ data: "open", retry: 1000 });
      await gone;
      stop();
    }),
  );
}
