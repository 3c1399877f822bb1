import { handleRequest } from "../lib/automations.js";

export const loader = ({ request }: { request: Request }): Promise<Response> => handleRequest(request);
export const action = ({ request }: { request: Request }): Promise<Response> => handleRequest(request);
