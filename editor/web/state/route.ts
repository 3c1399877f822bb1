import { PAGES } from "../../api.js";
import { createStore } from "./store.js";

export type Page = (typeof PAGES)[number];

export interface Route {
  page: Page;
  /** The automation, template or mail that is open. */
  name?: string | undefined;
}

export const pathOf = ({ page, name }: Route): string =>
  name === undefined ? `/${page}` : `/${page}/${encodeURIComponent(name)}`;

function current(): Route {
  const [, first, ...rest] = location.pathname.split("/");
  const page = PAGES.find((known) => known === first) ?? "automations";
  try {
    return { page, name: decodeURIComponent(rest.join("/")) || undefined };
  } catch {
    return { page };
  }
}

export const route = createStore(current());
window.addEventListener("popstate", () => route.set(current()));

export function navigate(to: Route, { replace = false } = {}): void {
  history[replace ? "replaceState" : "pushState"](null, "", pathOf(to));
  route.set(to);
}
