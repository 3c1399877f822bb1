import { automations } from "../../lib/automations.js";
import { createLambdaHandler, type LambdaHandler } from "./handler.js";

export const handler: LambdaHandler = createLambdaHandler(automations);
