import type { ProviderRule } from "./provider.js";

export const nodemailer: ProviderRule = {
  name: "nodemailer",
  packages:
    /^(nodemailer(\/.*)?|@nestjs-modules\/mailer|@nest-modules\/mailer|email-templates|fastify-mailer|@adonisjs\/mail\/.*)$/,
  configures: /(^|\.)(createTransport|MailerModule\.forRoot(Async)?)$/,
  // The second form is that of `email-templates` and AdonisJS.
  sends: /(^|\.)sendMail$|^(\w*\(\)\.)?send(Later)?$/,
};
