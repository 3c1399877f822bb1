// Apart from routing.ts, because `status` loads this and has no time for the parser.
import { isRecord, readPath } from "../../../scaffolds/runtime/mail/data.js";

export const ROUTES_PATH = "/api/automations";

type RouteName = "tick" | "unsubscribe" | "webhook";

/** What the app's settings do to the addresses of the email routes. */
export interface Routing {
  /** What comes before `/api/automations`. Undefined where only running the config would tell. */
  basePath: string | undefined;
  /** The form that isn't redirected. Undefined where both work, or the config doesn't say. */
  trailingSlash: boolean | undefined;
  /** The settings that move the routes. `value` is undefined where only running the config would tell. */
  causes: { name: string; value: unknown; file: string; line: number | undefined }[];
}

/** The path at which a route answers with no redirect. An unknown base path is left out. */
export function routePath({ basePath = "", trailingSlash }: Routing, route: RouteName): string {
  return `${basePath}${ROUTES_PATH}/${route}${trailingSlash ? "/" : ""}`;
}

/** Whether a request for this path gets to the route, as far as the settings are known. */
export function reaches(routing: Routing, route: RouteName, path: string): boolean {
  const bare = path.replace(/\/$/, "");
  if (routing.trailingSlash !== undefined && routing.trailingSlash !== (bare !== path)) return false;
  const wanted = routePath({ ...routing, trailingSlash: false }, route);
  return routing.basePath === undefined ? bare.endsWith(wanted) : bare === wanted;
}

/** ", because of basePath in next.config.ts", or nothing. */
export function becauseOf({ causes }: Routing): string {
  const named = causes.map(({ name, file }) => `${name} in ${file}`);
  return named.length > 0 ? `, because of ${named.join(" and ")}` : "";
}

export const isTickPath = (path: unknown): path is string =>
  typeof path === "string" && path.includes(`${ROUTES_PATH}/tick`);

/** The entries of vercel.json's `crons`, and of `schedules`, which is its successor. */
export function scheduledJobs(json: unknown): Record<string, unknown>[] {
  return ["crons", "schedules"].flatMap((key) => Object.values(readPath(json, key) ?? {})).filter(isRecord);
}
