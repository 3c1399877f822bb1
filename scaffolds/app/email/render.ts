export {
  fillSubject,
  missingProps,
  type RenderOptions,
  renderEmail,
} from "../../runtime/mail/render-email.js";
