export const CONFIG_FILE = "automations.config.json";
