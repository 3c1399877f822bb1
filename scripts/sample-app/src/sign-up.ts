import { trigger } from "./lib/automations.js";

const [to = "ada@example.com", name = "Ada"] = process.argv.slice(2);

await trigger("user.signup", { to, data: { name, user: { hasProject: false } } });
