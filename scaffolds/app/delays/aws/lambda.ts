import { createLambdaHandler, type LambdaHandler } from "../../../runtime/delays/aws/handler.js";
import { automations } from "../../lib/automations.js";

export const handler: LambdaHandler = createLambdaHandler(automations);
