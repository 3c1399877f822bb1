export { type AdapterOptions, createAdapter } from "../../runtime/mail/create-adapter.js";
