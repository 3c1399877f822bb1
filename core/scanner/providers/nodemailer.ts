import type { ProviderRule } from "./provider.js";

export const nodemailer: ProviderRule = {
  name: "nodemailer",
  // Its list of services and its address parser send nothing, and a file of settings that all the app uses may import them.
  packages:
    /^(?!nodemailer\/lib\/(well-known|addressparser))(nodemailer(\/.*)?|@nestjs-modules\/mailer|@nest-modules\/mailer|email-templates|fastify-mailer|@adonisjs\/mail\/.*)$/,
  configures: /(^|\.)(createTransport|MailerModule\.forRoot(Async)?)$/,
  // The second form is that of `email-templates` and AdonisJS.
  sends: /(^|\.)sendMail$|^(\w*\(\)\.)?send(Later)?$/,
};
