import { azure } from "./azure.js";
import { brevo } from "./brevo.js";
import { emailjs } from "./emailjs.js";
import { firebase } from "./firebase.js";
import { loops } from "./loops.js";
import { mailersend } from "./mailersend.js";
import { mailgun } from "./mailgun.js";
import { mailjet } from "./mailjet.js";
import { mailtrap } from "./mailtrap.js";
import { mandrill } from "./mandrill.js";
import { nodemailer } from "./nodemailer.js";
import { plunk } from "./plunk.js";
import { postmark } from "./postmark.js";
import type { ProviderRule } from "./provider.js";
import { resend } from "./resend.js";
import { sendgrid } from "./sendgrid.js";
import { ses } from "./ses.js";
import { sparkpost } from "./sparkpost.js";
import { supabase } from "./supabase.js";

export const PROVIDERS: ProviderRule[] = [
  nodemailer,
  resend,
  sendgrid,
  ses,
  postmark,
  mailgun,
  brevo,
  mailjet,
  mailersend,
  mailtrap,
  mandrill,
  sparkpost,
  loops,
  plunk,
  azure,
  emailjs,
  supabase,
  firebase,
];
