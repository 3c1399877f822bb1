/**
 * How to recognise a provider. `configures` and `sends` match the path from the import, with `()` for a call or `new`:
 * `createTransport().sendMail`.
 */
export interface ProviderRule {
  name: string;
  packages: RegExp;
  /** For a package that does much besides mail: a file counts only if its text also matches this. */
  mentions?: RegExp;
  /** The call that creates or configures a client. */
  configures: RegExp;
  sends: RegExp;
  /** For plain HTTP: the API's host, and the paths that send. */
  api?: { host: RegExp; path: RegExp };
  /** True when the provider stores the templates, so the app has none. */
  hostsTemplates?: boolean;
}

export const PROVIDERS: ProviderRule[] = [
  {
    name: "nodemailer",
    // Not its list of services or its address parser: they send nothing, and a shared settings file may import them.
    packages:
      /^(?!nodemailer\/lib\/(well-known|addressparser))(nodemailer(\/.*)?|@nestjs-modules\/mailer|@nest-modules\/mailer|email-templates|fastify-mailer|@adonisjs\/mail\/.*)$/,
    configures: /(^|\.)(createTransport|MailerModule\.forRoot(Async)?)$/,
    // The second form is that of `email-templates` and AdonisJS.
    sends: /(^|\.)sendMail$|^(\w*\(\)\.)?send(Later)?$/,
  },
  {
    name: "resend",
    packages: /^(resend|nestjs-resend|@convex-dev\/resend)$/,
    configures: /^(Resend|ResendModule\.forRoot(Async)?)$/,
    sends: /\.(emails|batch)\.(send|create)$|\.broadcasts\.send$|\(\)\.(send|sendEmail|sendBatch)$/,
    api: { host: /api\.resend\.com/, path: /\/emails(\/batch)?\/?$/ },
  },
  {
    name: "sendgrid",
    packages: /^(@sendgrid\/mail|sendgrid|@\w+\/nestjs-sendgrid)$/,
    configures: /(^|\.)(setApiKey|forRoot(Async)?)$/,
    sends: /(^|\.)(send|sendMultiple|API)$/,
    api: { host: /api\.(eu\.)?sendgrid\.com/, path: /\/mail\/send/ },
  },
  {
    name: "ses",
    packages: /^(aws-sdk(\/clients\/ses(v2)?)?|@aws-sdk\/client-ses(v2)?|node-ses)$/,
    mentions: /SES|[-/]ses|\bses\b/,
    configures: /(^|\.)(SES([vV]2)?(Client)?|createClient)$/,
    // A command counts where it is built, which also covers one that is sent in the next statement.
    sends: /(^|\.)[sS]end(Raw|Templated|Bulk|BulkTemplated)?Email(Command)?$/,
  },
  {
    name: "postmark",
    packages: /^postmark$/,
    configures: /^(Server)?Client$/,
    sends: /\.sendEmail(Batch)?(WithTemplates?)?$/,
    api: { host: /api\.postmarkapp\.com/, path: /\/email(\/(batch|withTemplate|batchWithTemplates))?\/?$/ },
  },
  {
    name: "mailgun",
    packages: /^(mailgun[.-]js|nestjs-mailgun)$/,
    configures: /^$|\.client$|forRoot(Async)?$/,
    sends: /\.messages(\.create|\(\)\.send(Mime)?)$|\.createEmail$/,
    api: { host: /api\.(eu\.)?mailgun\.net/, path: /\/messages/ },
  },
  {
    name: "brevo",
    packages: /^(@getbrevo\/brevo|sib-api-v3-(sdk|typescript)|@sendinblue\/client)$/,
    configures: /(^|\.)(TransactionalEmailsApi|BrevoClient)$/,
    sends: /\.sendTransacEmail$/,
    api: { host: /api\.(brevo|sendinblue)\.com/, path: /\/smtp\/email/ },
  },
  {
    name: "mailjet",
    packages: /^node-mailjet$/,
    configures: /^(Client|(Client\.)?(apiConnect|connect))?$/,
    sends: /\.post\(\)\.request$/,
    api: { host: /api\.mailjet\.com/, path: /\/send$/ },
  },
  {
    name: "mailersend",
    packages: /^mailersend$/,
    configures: /^(MailerSend)?$/,
    sends: /\.send(Bulk)?$/,
    api: { host: /api\.mailersend\.com/, path: /\/(bulk-)?email$/ },
  },
  {
    name: "mailtrap",
    packages: /^mailtrap$/,
    configures: /^MailtrapClient$/,
    sends: /\.(send|batchSend)$/,
    api: { host: /api\.mailtrap\.io/, path: /\/api\/(send|batch)/ },
  },
  {
    name: "mandrill",
    packages: /^(@mailchimp\/mailchimp_transactional|mandrill-api(\/mandrill)?)$/,
    configures: /^(Mandrill)?$/,
    sends: /\.messages\.send(Template|Raw)?$/,
    api: { host: /mandrillapp\.com\/api/, path: /\/messages\/send/ },
  },
  {
    name: "sparkpost",
    packages: /^sparkpost$/,
    configures: /^$/,
    sends: /\.transmissions\.send$/,
    api: { host: /api\.(eu\.)?sparkpost\.com/, path: /\/transmissions/ },
  },
  {
    name: "loops",
    packages: /^loops$/,
    configures: /^(LoopsClient)?$/,
    sends: /\.sendTransactionalEmail$/,
    api: { host: /app\.loops\.so/, path: /\/transactional/ },
  },
  {
    name: "plunk",
    packages: /^@plunk\/node$/,
    configures: /^(Plunk)?$/,
    sends: /\.emails\.send$/,
    api: { host: /api\.useplunk\.com/, path: /\/send$/ },
  },
  {
    name: "azure",
    packages: /^@azure\/communication-email$/,
    configures: /^EmailClient$/,
    sends: /\.(beginSend|send)$/,
  },
  {
    name: "emailjs",
    packages: /^(emailjs|emailjs-com|@emailjs\/(browser|nodejs))$/,
    configures: /^(SMTPClient|server\.connect|init)$/,
    sends: /(^|\.)send(Async|Form)?$/,
  },
  {
    name: "supabase",
    packages: /^@supabase\//,
    mentions: /resetPasswordForEmail|inviteUserByEmail|signInWithOtp/,
    configures: /^create\w*Client$/,
    sends: /\.(resetPasswordForEmail|inviteUserByEmail|signInWithOtp)$/,
    hostsTemplates: true,
  },
  {
    name: "firebase",
    packages: /^firebase(\/.*)?$/,
    mentions: /sendPasswordResetEmail|sendEmailVerification|sendSignInLinkToEmail/,
    configures: /^getAuth$/,
    sends: /(^|\.)(sendPasswordResetEmail|sendEmailVerification|sendSignInLinkToEmail)$/,
    hostsTemplates: true,
  },
];
