import { handleRequest } from "../lib/automations.js";

export const GET = (request: Request): Promise<Response> => handleRequest(request);
export const POST = GET;
