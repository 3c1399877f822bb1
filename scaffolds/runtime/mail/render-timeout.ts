import { setImmediate as nextTurn } from "node:timers/promises";
import { render } from "@react-email/render";
import * as react from "react";
import { type Context, createElement, Fragment, type ReactElement, Suspense } from "react";
import { TimeoutError, withTimeout } from "./timeout.js";

const RENDER_TIMEOUT_MS = 10_000;

/**
 * `render` has no way to cancel, and React retries a component that suspends for ever, which keeps the process busy
 * and alive. React gives a render up only for an error outside any component. So this context throws when React
 * enters it for a stopped render. Where React enters contexts in another way, the time limit still holds.
 */
function createStopContext(): Context<{ stopped: boolean }> | undefined {
  // React's build for server components has no contexts.
  if (!("createContext" in react)) return undefined;
  const running = { stopped: false };
  return Object.defineProperty(react.createContext(running), "_currentValue", {
    get: () => running,
    set({ stopped }: typeof running) {
      if (stopped) throw new Error("The render was stopped.");
    },
  });
}

const StopContext = createStopContext();

/** A fallback for `<Suspense>` that waits for `stop`, and then ends the render. React drops it if the render finishes. */
function createStopper(): { fallback: ReactElement; stop(): void } {
  const value = { stopped: false };
  let wake = (): void => {};
  const woken = new Promise<void>((resolve) => {
    wake = resolve;
  });
  const waiting = createElement(() => {
    if (!value.stopped) throw woken;
    return null;
  });
  const throwing = StopContext && createElement(StopContext.Provider, { value }, waiting);
  return {
    // The first child takes React cleanly out of other renders' contexts, which the error would leave half done.
    fallback: createElement(Fragment, null, waiting, throwing),
    stop() {
      value.stopped = true;
      wake();
    },
  };
}

/** In a render's first turn React retries without yielding, so an endless retry would block every timer. */
function afterOneTurn(element: ReactElement): ReactElement {
  let ready = false;
  return createElement(() => {
    if (ready) return element;
    throw nextTurn().then(() => {
      ready = true;
    });
  });
}

export async function renderWithTimeout(element: ReactElement): Promise<string> {
  const { fallback, stop } = createStopper();
  try {
    const root = createElement(Suspense, { fallback }, afterOneTurn(element));
    const html = await withTimeout(RENDER_TIMEOUT_MS, "it", () => render(root));
    // Takes out the two comments that mark this boundary.
    return html.replace("<!--$--><!--$-->", "<!--$-->").replace("<!--/$--><!--/$-->", "<!--/$-->");
  } catch (error) {
    stop();
    if (!(error instanceof TimeoutError)) throw error;
    throw new Error(
      `${error.message}. An async component inside <Tailwind> never finishes: load its data first`,
    );
  }
}
