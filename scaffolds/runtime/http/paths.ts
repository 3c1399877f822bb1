/** Whether a request's path, with or without its query, is one of the email routes. */
export function isAutomationsPath(path: string | undefined): boolean {
  return /^\/api\/automations($|[/?])/.test(path ?? "");
}
