import { handleRequest } from "../lib/automations.js";

export const prerender = false;

export const fallback = ({ request }: { request: Request }): Promise<Response> => handleRequest(request);
